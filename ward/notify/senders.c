#include "ward/notify/senders.h"

#include "ward/log.h"

static void attempt(void *context)
{
    struct channel_sender *sender = context;
    const struct addressee *to = &sender->waiting.to;
    sender->outcome = send_notification(sender->settings, to, sender->waiting.notification,
                                        &sender->job.must_stop);
    json_decref(TAKE(sender->waiting.notification));
    if (sender->outcome.delivery != DELIVERY_DONE)
        ward_log(LOG_WARNING, "notification_failed", "%s: to %s: %s; %s",
                 to->channel == CHANNEL_WEBHOOK ? "webhook_url" : "smtp_url", to->recipient,
                 sender->outcome.cause.text,
                 sender->outcome.delivery == DELIVERY_REJECTED ? "it is set aside"
                                                               : "it will be tried again");
}

static bool settle(struct channel_sender *sender, struct store *db, int64_t now_s,
                   struct error *error)
{
    if (!sender->is_unsettled)
        return true;
    store_begin(db);
    backlog_settle(db, &sender->waiting, &sender->outcome, now_s);
    sender->is_unsettled = store_commit(db, error) != STORE_OK;
    return !sender->is_unsettled;
}

bool sender_run(struct channel_sender *sender, enum notify_channel channel, struct store *db,
                int64_t now_s, struct error *error)
{
    sender->is_unsettled |= job_collect(&sender->job);
    if (!settle(sender, db, now_s, error))
        return false;
    if (!sender->job.is_started && backlog_next(db, channel, now_s, &sender->waiting))
        job_start(&sender->job, attempt, sender);
    return store_check(db, error);
}

void sender_finish(struct channel_sender *sender, struct store *db, int64_t now_s)
{
    struct error ignored; /* it is then sent again after the next start */
    sender->is_unsettled |= job_finish(&sender->job);
    settle(sender, db, now_s, &ignored);
}

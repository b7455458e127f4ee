#include "ward/notify/trial.h"

#include "ward/notify/backlog.h"
#include "ward/notify/bulletin.h"

struct trial_tally {
    struct store *db;
    FILE *out;
    int tried, failed;
};

static void report(const struct addressee *to, const struct outcome *outcome, void *context)
{
    struct trial_tally *trial = context;
    bool is_taken = outcome->delivery == DELIVERY_DONE;
    fprintf(trial->out, "%s, %s: %s\n", channel_name(to->channel), to->recipient,
            is_taken ? "taken" : outcome->cause.text);
    fflush(trial->out);
    trial->tried++;
    trial->failed += !is_taken;
    if (is_taken)
        backlog_note_mended(trial->db, to);
}

bool trial_send(struct store *db, const struct ward_settings *settings, int64_t now_s, FILE *out,
                struct error *error)
{
    if (!send_prepare(settings, error))
        return false;
    struct bulletin_item item = {"test", "Test of notifications; nothing needs doing", .path = "/"};
    json_auto_t *notification = bulletin_of_one(settings, item, now_s);
    struct trial_tally trial = {db, out};
    atomic_bool must_stop = false;
    send_to_everyone(settings, notification, &must_stop, report, &trial);
    if (trial.tried == 0)
        return FAIL(error, "nobody would be told of an alert; set smtp_url or webhook_url");
    return store_check(db, error) &&
           (!trial.failed || FAIL(error, "%d of %d did not take it", trial.failed, trial.tried));
}

#include "ward/health.h"

#include <string.h>

#include "base/civil.h"
#include "ward/notify/backlog.h"
#include "ward/record.h"
#include "ward/store/losses.h"
#include "ward/store/service.h"

enum {
    STALLED_S = 2 * MINUTE_S,
    GATEWAY_RETRY_S = 20 * MINUTE_S, /* a gateway that holds a message has tried again by then */
    /* For so long, a gateway that is refused is taken for one that the backup lacked. */
    AFTER_RESTORE_S = 7 * DAY_S,
    FEWEST_SILENT = 3, /* fewer may each have a cause of their own */
};

const struct trouble_words trouble_words[TROUBLES] = {
    [TROUBLE_STORAGE] = {"storage", true, "The ward cannot store, so it takes no alerts."},
    [TROUBLE_MESSAGES] = {"messages", true,
                          "A gateway's message could not be stored, and has not come again."},
    [TROUBLE_STALLED] = {"stalled", true, "The ward has stopped looking for news to pass on."},
    [TROUBLE_NOTIFICATIONS] = {"notifications", true,
                               "News is reaching nobody on a mailing list, or not the webhook."},
    [TROUBLE_SILENCE] = {"silence", true,
                         "Most gateways are overdue, so alerts may be unable to reach the ward. "
                         "Tell whoever runs this server."},
    [TROUBLE_RESTORED] = {"restored", true,
                          "The ward was restored from a backup, and not every gateway has reported "
                          "since. Alerts and patients may be missing."},
    [TROUBLE_UNTOLD] = {"untold", false,
                        "Alerts show only on the list, since neither mail_nurses nor webhook_url "
                        "is set."},
    [TROUBLE_RECIPIENT] = {"recipient", false, "A recipient has not had all the news."},
    [TROUBLE_OUTAGE] = {"outage", false,
                        "The ward was out of service until a few minutes ago. Alerts from that "
                        "time may still be on their way."},
    [TROUBLE_BACKUP] = {"backup", false, "The last daily backup failed."},
    [TROUBLE_GATEWAYS] = {"gateways", false,
                          "A gateway is overdue, has a wrong clock, or sent what cannot be read."},
};

struct unreached_count {
    size_t all, failing_in[NOTIFY_CHANNELS];
};

static void count_unreached(const struct unreached *unreached, void *context)
{
    struct unreached_count *count = context;
    count->all++;
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++)
        count->failing_in[channel] +=
            unreached->is_failing && strcmp(unreached->channel, channel_name(channel)) == 0;
}

static void check_notifications(struct health *health, struct store *db,
                                const struct ward_settings *settings, int64_t now_s)
{
    struct unreached_count count = {0};
    backlog_visit_unreached(db, now_s, count_unreached, &count);
    health->has[TROUBLE_UNTOLD] = !channel_is_set(settings, CHANNEL_MAIL_NURSES) &&
                                  !channel_is_set(settings, CHANNEL_WEBHOOK);
    health->has[TROUBLE_RECIPIENT] = count.all > 0;
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++) {
        json_auto_t *recipients = channel_recipients(settings, channel);
        health->has[TROUBLE_NOTIFICATIONS] |=
            count.failing_in[channel] > 0 &&
            count.failing_in[channel] >= json_array_size(recipients);
    }
}

/*
 * A gateway that has been silent for a day is overdue, which is no longer the ward's trouble.
 * Anyone can cause a refusal, so those count only if the restore could not tell who was enrolled.
 */
static bool lacks_gateways(struct store *db, int64_t restored_s, int64_t now_s)
{
    if (now_s >= restored_s + AFTER_RESTORE_S)
        return false;
    return losses_count(db, LOSS_RESTORED, now_s - DAY_S) ||
           (losses_certain_of(db, UNNAMED_GATEWAYS) &&
            (losses_count(db, LOSS_UNKNOWN_GATEWAY, now_s - DAY_S) ||
             losses_count(db, LOSS_WRONG_SECRET, now_s - DAY_S)));
}

#define MONITORED "live_stretches s JOIN gateways g ON g.id = s.gateway AND secret NOT NULL"

/* As when the proxy's certificate has expired, which the ward cannot see in any other way. */
static bool are_most_silent(struct store *db)
{
    int64_t silent = SQL_NUMBER(db, "SELECT count(*) FROM list_rows r CROSS JOIN " MONITORED
                                    " WHERE is_overdue AND s.person = r.person");
    return silent >= FEWEST_SILENT &&
           SQL_NUMBER(db, "SELECT count(*) < ?1 FROM (SELECT 1 FROM " MONITORED " LIMIT ?1)",
                      WHOLE(2 * silent));
}

int64_t health_count_overdue(struct store *db)
{
    return SQL_NUMBER(db, "SELECT count(*) FROM list_rows WHERE is_overdue");
}

struct health health_of(struct store *db, const struct ward_settings *settings, int64_t now_s)
{
    struct health health = {{false}};
    struct service_record service = service_record(db);
    health.has[TROUBLE_MESSAGES] = losses_count(db, LOSS_NOT_STORED, now_s - GATEWAY_RETRY_S);
    health.has[TROUBLE_STALLED] = service.worked_s && now_s > service.worked_s + STALLED_S;
    health.has[TROUBLE_SILENCE] = are_most_silent(db);
    health.has[TROUBLE_RESTORED] = lacks_gateways(db, service.restored_s, now_s);
    health.has[TROUBLE_OUTAGE] = llabs(now_s - service.outage_end_s) < GATEWAY_RETRY_S;
    health.has[TROUBLE_BACKUP] = *service.backup_failure && settings->keep_backups > 0;
    health.has[TROUBLE_GATEWAYS] = health_count_overdue(db) ||
                                   losses_count(db, LOSS_CLOCK, now_s - DAY_S) ||
                                   losses_count(db, LOSS_UNREADABLE, now_s - DAY_S);
    check_notifications(&health, db, settings, now_s);
    return health;
}

bool health_is_good(const struct health *health)
{
    for (enum trouble trouble = 0; trouble < TROUBLES; trouble++)
        if (health->has[trouble] && trouble_words[trouble].is_failure)
            return false;
    return true;
}

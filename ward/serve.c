#include "ward/serve.h"

#include <systemd/sd-daemon.h>
#include <time.h>

#include "base/civil.h"
#include "ward/health.h"
#include "ward/log.h"
#include "ward/notify/lifeline.h"
#include "ward/notify/queue.h"
#include "ward/notify/senders.h"
#include "ward/store/backups.h"
#include "ward/store/cases.h"
#include "ward/store/commands.h"
#include "ward/store/listing.h"
#include "ward/store/pauses.h"
#include "ward/store/service.h"
#include "ward/store/tables.h"
#include "ward/store/upkeep.h"
#include "ward/web/server.h"

/* News is gathered for this long, and then passed on together. */
static const struct timespec PAUSE = {.tv_sec = 2};

enum {
    TEST_STORAGE_EVERY_S = 10,
    ALARM_AFTER_S = 2, /* a single failure is not worth a mail to everyone */
    BACKUP_LOOK_S = MINUTE_S,
    BACKUP_RETRY_S = HOUR_S,
};

struct daily_backup {
    struct job job;
    int64_t looked_s;
    struct error failure; /* empty if the last one passed */
};

struct ward {
    struct store *db;
    const struct ward_settings *settings;
    int64_t working_since_s; /* since it started, or could store again */
    int64_t failing_since_s; /* or 0 */
    bool has_followed_settings;
    int64_t expiry_due_s, expired_patient;
    int64_t enrolments_failed_s;
    struct channel_sender senders[NOTIFY_CHANNELS];
    struct lifeline lifeline;
    struct daily_backup backup;
};

static bool find_news(struct ward *ward, int64_t now_s, struct error *error)
{
    struct store *db = ward->db;
    store_begin(db);
    if (!ward->has_followed_settings)
        backlog_follow_settings(db, ward->settings);
    commands_expire(db, now_s);
    pauses_advance(db, now_s);
    cases_gather(db, now_s);
    notify_queue_news(db, ward->settings, ward->working_since_s, now_s);
    listing_refresh(db, now_s, LISTING_ROWS_AT_ONCE);
    service_note_worked(db, now_s);
    if (store_commit(db, error) != STORE_OK)
        return false;
    ward->has_followed_settings = true;
    return true;
}

static bool send_news(struct ward *ward, int64_t now_s, struct error *error)
{
    bool is_working = true;
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++)
        is_working &= sender_run(&ward->senders[channel], channel, ward->db, now_s, error);
    return is_working;
}

static bool expire(struct ward *ward, int64_t now_s, struct error *error)
{
    if (!ward->backup.job.is_started) /* or requests would wait until it has read all */
        upkeep_empty_log(ward->db);
    if (now_s < ward->expiry_due_s)
        return true;
    bool is_done = upkeep_expire(ward->db, ward->settings, now_s, &ward->expired_patient, error);
    ward->expiry_due_s = ward->expired_patient ? 0 : now_s + DAY_S;
    return is_done;
}

static void write_backup(void *context)
{
    struct ward *ward = context;
    struct daily_backup *backup = &ward->backup;
    if (backups_write_daily(ward->settings, backup->looked_s, &backup->failure))
        backup->failure.text[0] = '\0';
    else
        ward_log(LOG_ERR, "backup_failed", "%s", backup->failure.text);
}

static bool back_up(struct ward *ward, int64_t now_s, struct error *error)
{
    struct daily_backup *backup = &ward->backup;
    if (llabs(now_s - ward->enrolments_failed_s) >= BACKUP_RETRY_S &&
        !backups_copy_enrolments(ward->db, ward->settings, error)) {
        ward_log(LOG_ERR, "backup_failed", "%s", error->text);
        ward->enrolments_failed_s = now_s;
        service_note_backup(ward->db, error->text, now_s);
    }
    if (job_collect(&backup->job))
        service_note_backup(ward->db, backup->failure.text, now_s);
    if (!backup->job.is_started && llabs(now_s - backup->looked_s) >=
                                       (*backup->failure.text ? BACKUP_RETRY_S : BACKUP_LOOK_S)) {
        backup->looked_s = now_s;
        if (backups_is_daily_due(ward->db, ward->settings, now_s))
            job_start(&backup->job, write_backup, ward);
    }
    return store_check(ward->db, error);
}

static bool beat_if_healthy(struct ward *ward, int64_t now_s, struct error *error)
{
    if (!lifeline_is_beat_due(&ward->lifeline, now_s))
        return true;
    struct health health = health_of(ward->db, ward->settings, now_s);
    if (!store_check(ward->db, error))
        return false;
    if (!health_is_good(&health))
        return true;
    if (!service_test_storage(ward->db, now_s, 0, error))
        return false;
    lifeline_beat(&ward->lifeline, now_s);
    return true;
}

static void work(struct ward *ward, int64_t now_s)
{
    struct error error;
    /* Gateways that were refused get the time to report, as after a start. */
    if (ward->failing_since_s)
        ward->working_since_s = now_s;
    bool can_store = service_test_storage(ward->db, now_s, TEST_STORAGE_EVERY_S, &error) &&
                     find_news(ward, now_s, &error);
    if (send_news(ward, now_s, &error) && can_store && expire(ward, now_s, &error) &&
        back_up(ward, now_s, &error) && beat_if_healthy(ward, now_s, &error)) {
        if (ward->failing_since_s)
            ward_log(LOG_NOTICE, "database_works", "messages are being taken again");
        ward->failing_since_s = 0;
        return;
    }
    service_note_failure();
    if (!ward->failing_since_s) {
        ward->failing_since_s = now_s;
        ward_log(LOG_ERR, "database_failed", "%s", error.text);
    }
    if (llabs(now_s - ward->failing_since_s) >= ALARM_AFTER_S)
        lifeline_raise_alarm(&ward->lifeline, now_s);
}

static void work_until(const sigset_t *signals, struct ward *ward, struct web_server *server)
{
    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++)
        ward->senders[channel].settings = ward->settings;
    int signal_number;
    do {
        work(ward, time(NULL));
        web_server_end_late_requests(server);
        sd_notify(false, "WATCHDOG=1");
        signal_number = sigtimedwait(signals, NULL, &PAUSE);
    } while (signal_number != SIGTERM && signal_number != SIGINT);

    for (enum notify_channel channel = 0; channel < NOTIFY_CHANNELS; channel++)
        sender_finish(&ward->senders[channel], ward->db, time(NULL));
    lifeline_finish(&ward->lifeline);
    if (job_finish(&ward->backup.job))
        service_note_backup(ward->db, ward->backup.failure.text, time(NULL));
}

bool ward_serve(struct store *db, const struct ward_settings *settings, struct error *error)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, JOB_SIGNAL);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    AUTO(close) int lock = service_lock(settings->database, error);
    if (lock < 0 || !send_prepare(settings, error))
        return false;

    AUTO(store_close) struct store *web_db = tables_open(settings->database, error);
    AUTO(web_server_stop)
    struct web_server *server = web_db ? web_server_start(web_db, settings, error) : NULL;
    if (!server)
        return false;
    ward_log(LOG_INFO, "started", "breathd-ward %s is listening on %s port %d", BREATHD_VERSION,
             settings->listen, web_server_port(server));
    sd_notify(false, "READY=1");
    struct ward ward = {db, settings, time(NULL), .lifeline = {settings}};
    work_until(&signals, &ward, server);
    return true;
}

#include "ward/serve.h"

#include <curl/curl.h>
#include <signal.h>
#include <systemd/sd-daemon.h>
#include <time.h>

#include "base/civil.h"
#include "ward/log.h"
#include "ward/notify/send.h"
#include "ward/store/commands.h"
#include "ward/store/listing.h"
#include "ward/store/pauses.h"
#include "ward/store/tables.h"
#include "ward/store/upkeep.h"
#include "ward/web/server.h"

/* News is gathered for this long, and then passed on together. */
static const struct timespec PAUSE = {.tv_sec = 2};

static void send_next(struct store *db, const struct ward_settings *settings,
                      enum notify_channel channel)
{
    json_auto_t *notification = notify_next(db, channel, time(NULL));
    if (!notification)
        return;
    struct error error;
    bool is_sent = notify_send(settings, channel, notification, time(NULL), &error);
    if (!is_sent)
        ward_log(LOG_WARNING, "notification_failed", "%s; it will be tried again", error.text);
    notify_note_attempt(db, channel, is_sent, time(NULL));
}

static bool pass_on_news(struct store *db, const struct ward_settings *settings, int64_t started_s,
                         struct error *error)
{
    store_begin(db);
    commands_expire(db, time(NULL));
    pauses_advance(db, time(NULL));
    notify_queue_news(db, settings, started_s, time(NULL));
    listing_refresh(db, time(NULL), LISTING_ROWS_AT_ONCE);
    if (store_commit(db, error) != STORE_OK)
        return false;
    for (int channel = 0; channel < NOTIFY_CHANNELS; channel++)
        send_next(db, settings, channel);
    return store_check(db, error);
}

static void work_until(const sigset_t *signals, struct store *db,
                       const struct ward_settings *settings)
{
    int64_t started_s = time(NULL), expiry_due_s = 0, expired_patient = 0;
    bool was_working = true;
    do {
        struct error error;
        bool is_working = pass_on_news(db, settings, started_s, &error);
        if (is_working && time(NULL) >= expiry_due_s) {
            is_working = upkeep_expire(db, settings, time(NULL), &expired_patient, &error);
            expiry_due_s = expired_patient ? 0 : time(NULL) + DAY_S;
        }
        if (was_working && !is_working)
            ward_log(LOG_ERR, "database_failed", "%s", error.text);
        was_working = is_working;
    } while (sigtimedwait(signals, NULL, &PAUSE) < 0);
}

bool ward_serve(struct store *db, const struct ward_settings *settings, struct error *error)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK)
        return FAIL(error, "libcurl could not start");
    if (!notify_check_secrets(settings, error))
        return false;

    AUTO(store_close) struct store *web_db = tables_open(settings->database, error);
    AUTO(web_server_stop)
    struct web_server *server = web_db ? web_server_start(web_db, settings, error) : NULL;
    if (!server)
        return false;
    ward_log(LOG_INFO, "started", "breathd-ward %s is listening on %s port %d", BREATHD_VERSION,
             settings->listen, web_server_port(server));
    sd_notify(false, "READY=1");
    work_until(&signals, db, settings);
    return true;
}

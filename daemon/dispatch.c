#include "daemon/dispatch.h"

#include <math.h>
#include <string.h>
#include <sys/random.h>

#include "base/civil.h"
#include "base/text.h"
#include "daemon/daemon.h"
#include "uplink/payload.h"

/* Another cause, or another rejection, earns a new line in the journal only after this long. */
static const double LOG_AGAIN_S = HOUR_S;

static void save_parcel(struct job *job, const void *parcel)
{
    outbox_update(job->store, parcel);
}

static bool may_log(double *logged_s)
{
    double now_s = clock_real_steady_s();
    if (*logged_s > 0 && now_s - *logged_s < LOG_AGAIN_S)
        return false;
    *logged_s = now_s;
    return true;
}

/* Retried soon at first, and in the end daily: the cause is rarely mended in minutes. */
static void reject(struct route *route, struct parcel *parcel)
{
    double wait_s = outcome_backoff_s(parcel->attempts, 0, &route->daemon->dispatch.random) *
                    parcel->attempts * parcel->attempts;
    if (parcel->state != PARCEL_REJECTED && may_log(&route->rejection_logged_s))
        journal_log(
            EVENT_MESSAGE_REJECTED,
            FIELDS({"RECEIVER", parcel->receiver}, {"ID", parcel->id}, {"CAUSE", parcel->cause}),
            "Receiver '%s' rejected a message of type %s: %s. It is tried again, and others "
            "go on; see breathctl outbox.",
            parcel->receiver, parcel->type, parcel->cause);
    parcel->state = PARCEL_REJECTED;
    parcel->due_s = parcel->attempted_s + (int64_t)fmin(wait_s, DAY_S);
}

static void note_answered(struct route *route)
{
    const char *name = route->receiver->name;
    if (route->down_logged)
        journal_log(EVENT_RECEIVER_BACK, FIELDS({"RECEIVER", name}), "Receiver '%s' answers again.",
                    name);
    route->failures = 0;
    route->down_logged = false;
}

static void note_delivered(struct route *route)
{
    struct parcel *parcel = &route->parcel;
    parcel->state = PARCEL_DELIVERED;
    route->delivered_s = parcel->attempted_s;
    if (route->suspect.serial) { /* the receiver works, so the fault lay with that message */
        reject(route, &route->suspect);
        archive_write(route->daemon, save_parcel, &route->suspect);
    }
    if (strcmp(parcel->topic, topic_names[TOPIC_SUMMARY]) != 0)
        journal_log(EVENT_DELIVERED, FIELDS({"RECEIVER", parcel->receiver}, {"ID", parcel->id}),
                    "Receiver '%s' has the message of type %s.", parcel->receiver, parcel->type);
}

static void note_unavailable(struct route *route, const struct outcome *outcome)
{
    const char *name = route->receiver->name;
    bool first = route->failures++ == 0;
    bool news = strcmp(route->cause.text, outcome->cause.text) != 0;
    if ((first || news) && may_log(&route->cause_logged_s)) {
        journal_log(EVENT_RECEIVER_DOWN, FIELDS({"RECEIVER", name}, {"CAUSE", outcome->cause.text}),
                    "Receiver '%s' takes no messages: %s. They are kept and tried again.", name,
                    outcome->cause.text);
        route->down_logged = true;
    }
    route->cause = outcome->cause;
    route->resume_s =
        clock_real_steady_s() +
        outcome_backoff_s(route->failures, outcome->retry_after_s, &route->daemon->dispatch.random);
}

/* A server may answer 500 to one message for ever. Only trying another tells that from an outage.
 */
static bool is_suspect(const struct route *route, const struct outcome *outcome)
{
    return outcome->http_status == 500 && route->parcel.attempts >= 2 && !route->suspect.serial;
}

static void settle(struct route *route, const struct outcome *outcome)
{
    struct parcel *parcel = &route->parcel;
    parcel->attempts++;
    parcel->attempted_s = (int64_t)clock_real_wall_s();
    text_copy(parcel->cause, sizeof parcel->cause,
              outcome->delivery == DELIVERY_DONE ? "" : outcome->cause.text);
    if (outcome->delivery == DELIVERY_UNAVAILABLE)
        note_unavailable(route, outcome);
    else
        note_answered(route);
    if (outcome->delivery == DELIVERY_DONE)
        note_delivered(route);
    else if (outcome->delivery == DELIVERY_REJECTED || parcel->state == PARCEL_REJECTED)
        reject(route, parcel);
    route->suspect = is_suspect(route, outcome) ? *parcel : (struct parcel){0};
    archive_write(route->daemon, save_parcel, parcel);
}

static int on_courier(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)fd, (void)events;
    struct route *route = context;
    struct outcome outcome;
    if (courier_run(route->courier, &outcome))
        settle(route, &outcome);
    return 0;
}

static void send_parcel(struct route *route)
{
    AUTO(free) char *stored = outbox_body(route->daemon->archive.store, route->parcel.serial);
    json_auto_t *message = stored ? json_loads(stored, 0, NULL) : NULL;
    if (!message) {
        settle(route,
               &(struct outcome){DELIVERY_REJECTED, .cause = {"its stored text is damaged"}});
        return;
    }
    AUTO(free) char *body = payload_body(message, route->receiver);
    courier_post(route->courier, route->parcel.id, body);
}

static void advance(struct route *route)
{
    struct archive *archive = &route->daemon->archive;
    double steady_s = clock_real_steady_s();
    if (courier_is_busy(route->courier) || (steady_s < route->resume_s && !route->suspect.serial) ||
        (steady_s < route->look_s && route->writes_seen == archive->writes))
        return;
    route->writes_seen = archive->writes;
    route->look_s = 0;
    const char *name = route->receiver->name;
    int64_t now_s = (int64_t)clock_real_wall_s();
    if (outbox_next(archive->store, name, now_s, route->suspect.serial, &route->parcel)) {
        send_parcel(route);
    } else if (route->suspect.serial) {
        route->suspect.serial = 0;
    } else {
        int64_t due_s = outbox_next_due_s(archive->store, name, now_s);
        route->look_s = due_s ? steady_s + (double)(due_s - now_s) : INFINITY;
    }
}

void dispatch_tick(struct daemon *daemon)
{
    for (size_t i = 0; i < daemon->dispatch.count; i++)
        advance(&daemon->dispatch.routes[i]);
}

static void warn_of_strays(struct daemon *daemon)
{
    int strays = outbox_backlog(daemon->archive.store, "").alerts;
    for (size_t i = 0; i < daemon->config.receiver_count; i++)
        strays -= outbox_backlog(daemon->archive.store, daemon->config.receivers[i].name).alerts;
    if (strays > 0)
        journal_log(EVENT_NO_RECEIVER, NULL,
                    "%d alerts wait for a receiver that is no longer in the config; see breathctl "
                    "outbox, and give a receiver that name again.",
                    strays);
    if (daemon->config.receiver_count == 0)
        journal_log(EVENT_NO_RECEIVER, NULL,
                    "No receiver is set, so alerts are only stored and logged.");
}

bool dispatch_start(struct daemon *daemon, struct error *error)
{
    struct dispatch *dispatch = &daemon->dispatch;
    /* Jitter needs only to differ between gateways, so this may fail early in a boot. */
    if (getrandom(&dispatch->random, sizeof dispatch->random, GRND_NONBLOCK) < 0)
        dispatch->random.state = (uint64_t)(clock_real_steady_s() * 1e9);
    warn_of_strays(daemon);
    while (dispatch->count < daemon->config.receiver_count) {
        struct route *route = &dispatch->routes[dispatch->count];
        *route = (struct route){daemon, &daemon->config.receivers[dispatch->count]};
        if (!(route->courier = courier_new(route->receiver, error)))
            return false;
        dispatch->count++;
        if (!daemon_watch(daemon, &route->watch, courier_fd(route->courier), on_courier, route,
                          error))
            return false;
    }
    return true;
}

void dispatch_stop(struct dispatch *dispatch)
{
    for (size_t i = 0; i < dispatch->count; i++) {
        sd_event_source_disable_unref(dispatch->routes[i].watch);
        courier_free(dispatch->routes[i].courier);
    }
    dispatch->count = 0;
}

void dispatch_hurry(struct dispatch *dispatch)
{
    for (size_t i = 0; i < dispatch->count; i++)
        dispatch->routes[i].resume_s = dispatch->routes[i].look_s = 0;
}

bool dispatch_is_busy(const struct dispatch *dispatch)
{
    for (size_t i = 0; i < dispatch->count; i++)
        if (courier_is_busy(dispatch->routes[i].courier))
            return true;
    return false;
}

json_t *dispatch_json(const struct daemon *daemon)
{
    json_t *list = json_array();
    for (size_t i = 0; i < daemon->dispatch.count; i++) {
        const struct route *route = &daemon->dispatch.routes[i];
        struct backlog backlog = outbox_backlog(daemon->archive.store, route->receiver->name);
        json_array_append_new(
            list, json_pack("{ss si si so so}", "name", route->receiver->name, "alerts_waiting",
                            backlog.alerts, "routine_waiting", backlog.routine, "failure",
                            json_text(route->failures ? route->cause.text : NULL), "last_delivery",
                            json_text(route->delivered_s ? civil_time_text(route->delivered_s).text
                                                         : NULL)));
    }
    return list;
}

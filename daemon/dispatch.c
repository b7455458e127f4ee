#include "daemon/dispatch.h"

#include <math.h>
#include <string.h>
#include <sys/random.h>

#include "base/civil.h"
#include "base/text.h"
#include "daemon/journal.h"
#include "hal/system_clock.h"
#include "uplink/payload.h"

/* Another outage or rejection earns a new line only after this long, and a new cause after that. */
static const double LOG_AGAIN_S = HOUR_S;
static const double LOG_NEW_CAUSE_S = DAY_S;

static void write_entry(struct transaction *work, const void *entry)
{
    outbox_update(work->store, entry);
}

static bool may_log(double *logged_s, double interval_s)
{
    double now_s = system_steady_s();
    if (*logged_s > 0 && now_s - *logged_s < interval_s)
        return false;
    *logged_s = now_s;
    return true;
}

static bool is_about(const struct outbox_entry *entry, enum topic topic)
{
    return strcmp(entry->topic, topic_names[topic]) == 0;
}

/* Retried soon at first. In the end news of the patient is hourly, and the rest daily. */
static void reject(struct route *route, struct outbox_entry *entry)
{
    double wait_s = outcome_backoff_s(entry->attempts, 0, &route->dispatch->random) *
                    entry->attempts * entry->attempts;
    if (entry->state != OUTBOX_REJECTED && may_log(&route->rejection_logged_s, LOG_AGAIN_S))
        journal_log(
            EVENT_MESSAGE_REJECTED,
            FIELDS({"RECEIVER", entry->receiver}, {"ID", entry->id}, {"CAUSE", entry->cause}),
            "Receiver '%s' rejected a message of type %s: %s. It is tried again, and others "
            "go on; see breathctl outbox.",
            entry->receiver, entry->type, entry->cause);
    entry->state = OUTBOX_REJECTED;
    entry->due_s = entry->attempted_s +
                   (int64_t)fmin(wait_s, is_about(entry, TOPIC_CLINICAL) ? HOUR_S : DAY_S);
}

static void note_answered(struct route *route)
{
    const char *name = route->receiver->name;
    if (route->down_logged)
        journal_log(EVENT_RECEIVER_BACK, FIELDS({"RECEIVER", name}), "Receiver '%s' answers again.",
                    name);
    route->failures = 0;
    route->resume_s = 0;
    route->down_logged = false;
}

static void note_delivered(struct route *route)
{
    struct outbox_entry *entry = &route->entry;
    entry->state = OUTBOX_DELIVERED;
    route->delivered_s = entry->attempted_s;
    if (!is_about(entry, TOPIC_SUMMARY))
        journal_log(EVENT_DELIVERED, FIELDS({"RECEIVER", entry->receiver}, {"ID", entry->id}),
                    "Receiver '%s' has the message of type %s.", entry->receiver, entry->type);
}

static void note_unavailable(struct route *route, const struct outcome *outcome)
{
    const char *name = route->receiver->name;
    route->failures++;
    bool news = !route->down_logged || strcmp(route->cause.text, outcome->cause.text) != 0;
    if (news &&
        may_log(&route->cause_logged_s, route->down_logged ? LOG_NEW_CAUSE_S : LOG_AGAIN_S)) {
        journal_log(EVENT_RECEIVER_DOWN, FIELDS({"RECEIVER", name}, {"CAUSE", outcome->cause.text}),
                    "Receiver '%s' takes no messages: %s. They are kept and tried again.", name,
                    outcome->cause.text);
        route->down_logged = true;
    }
    route->cause = outcome->cause;
    route->resume_s = system_steady_s() + outcome_backoff_s(route->failures, outcome->retry_after_s,
                                                            &route->dispatch->random);
}

static bool asks_for_rest(const struct outcome *outcome)
{
    return outcome->http_status == 429 || outcome->retry_after_s > 0;
}

/*
 * One message may crash a server, upset a firewall or be too long for the link, and that looks like
 * an outage. So now and then another is tried in its place. If that arrives and the suspect then
 * fails again, the fault lies with the suspect.
 */
static bool is_suspect(const struct outbox_entry *entry, const struct outcome *outcome)
{
    int every = outcome->http_status == 500 ? 2 : 4; /* each is one more request in an outage */
    return entry->attempts % every == 0 && !asks_for_rest(outcome);
}

static void settle_failure(struct route *route, const struct outcome *outcome)
{
    struct outbox_entry *entry = &route->entry;
    bool guilty = entry->state == OUTBOX_REJECTED || entry->serial == route->suspect;
    if (guilty && !route->probing && !asks_for_rest(outcome)) {
        reject(route, entry);
        route->suspect = 0;
        return;
    }
    note_unavailable(route, outcome);
    route->probing = !route->probing && is_suspect(entry, outcome);
    route->suspect = route->probing ? entry->serial : 0;
}

static void settle_answer(struct route *route, const struct outcome *outcome)
{
    note_answered(route);
    if (outcome->delivery == DELIVERY_DONE)
        note_delivered(route);
    else
        reject(route, &route->entry);
    if (!route->probing)
        route->suspect = 0;
    route->probing = false;
}

static void settle(struct route *route, const struct outcome *outcome)
{
    struct outbox_entry *entry = &route->entry;
    entry->attempts++;
    entry->attempted_s = (int64_t)system_wall_s();
    text_copy(entry->cause, sizeof entry->cause,
              outcome->delivery == DELIVERY_DONE ? "" : outcome->cause.text);
    (outcome->delivery == DELIVERY_UNAVAILABLE ? settle_failure : settle_answer)(route, outcome);
    patient_write(route->dispatch->patient, write_entry, entry);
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

static void send_entry(struct route *route)
{
    AUTO(free) char *stored = outbox_body(route->dispatch->patient->store, route->entry.serial);
    json_auto_t *message = stored ? json_loads(stored, 0, NULL) : NULL;
    if (!message) {
        settle(route,
               &(struct outcome){DELIVERY_REJECTED, .cause = {"its stored text is damaged"}});
        return;
    }
    AUTO(free) char *body = payload_body(message, route->receiver);
    courier_post(route->courier, route->entry.id, body);
}

static void advance(struct route *route)
{
    struct patient *patient = route->dispatch->patient;
    double steady_s = system_steady_s();
    if (courier_is_busy(route->courier) || (steady_s < route->resume_s && !route->probing) ||
        (steady_s < route->look_s && route->writes_seen == patient->writes))
        return;
    route->writes_seen = patient->writes;
    route->look_s = 0;
    const char *name = route->receiver->name;
    int64_t now_s = (int64_t)system_wall_s();
    int64_t passed_over = route->probing ? route->suspect : 0;
    if (outbox_next(patient->store, name, now_s, passed_over, &route->entry)) {
        send_entry(route);
    } else if (route->probing) {
        route->probing = false;
        route->suspect = 0;
    } else {
        int64_t due_s = outbox_next_due_s(patient->store, name, now_s);
        route->look_s = due_s ? steady_s + (double)(due_s - now_s) : INFINITY;
    }
}

void dispatch_tick(struct dispatch *dispatch)
{
    for (size_t i = 0; i < dispatch->count; i++)
        advance(&dispatch->routes[i]);
}

static void warn_of_strays(struct store *store, const struct patient_settings *settings)
{
    int strays = outbox_backlog(store, "").alerts;
    for (size_t i = 0; i < settings->receiver_count; i++)
        strays -= outbox_backlog(store, settings->receivers[i].name).alerts;
    if (strays > 0)
        journal_log(EVENT_NO_RECEIVER, NULL,
                    "%d alerts wait for a receiver that is no longer in the config; see breathctl "
                    "outbox, and give a receiver that name again.",
                    strays);
    if (settings->receiver_count == 0)
        journal_log(EVENT_NO_RECEIVER, NULL,
                    "No receiver is set, so alerts are only stored and logged.");
}

bool dispatch_start(struct dispatch *dispatch, struct error *error)
{
    const struct patient_settings *settings = &dispatch->patient->settings;
    /* Jitter needs only to differ between gateways, so this may fail early in a boot. */
    if (getrandom(&dispatch->random, sizeof dispatch->random, GRND_NONBLOCK) < 0)
        dispatch->random.state = (uint64_t)(system_steady_s() * 1e9);
    warn_of_strays(dispatch->patient->store, settings);
    while (dispatch->count < settings->receiver_count) {
        struct route *route = &dispatch->routes[dispatch->count];
        *route = (struct route){dispatch, &settings->receivers[dispatch->count]};
        if (!(route->courier = courier_new(route->receiver, error)))
            return false;
        dispatch->count++;
        if (!loop_watch(dispatch->loop, &route->watch, courier_fd(route->courier), on_courier,
                        route, error))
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

json_t *dispatch_json(const struct dispatch *dispatch)
{
    json_t *list = json_array();
    for (size_t i = 0; i < dispatch->count; i++) {
        const struct route *route = &dispatch->routes[i];
        struct backlog backlog = outbox_backlog(dispatch->patient->store, route->receiver->name);
        json_array_append_new(
            list, json_pack("{ss sb si si so so}", "name", route->receiver->name, "sending",
                            courier_is_busy(route->courier), "alerts_waiting", backlog.alerts,
                            "routine_waiting", backlog.routine, "failure",
                            json_text(route->failures ? route->cause.text : NULL), "last_delivery",
                            json_text(route->delivered_s ? civil_time_text(route->delivered_s).text
                                                         : NULL)));
    }
    return list;
}

#include "daemon/route.h"

#include <math.h>
#include <string.h>
#include <sys/random.h>

#include "base/civil.h"
#include "base/text.h"
#include "daemon/journal.h"
#include "hal/system_clock.h"
#include "patient/commands.h"
#include "uplink/http/join.h"

/* Another outage or rejection earns a new line only after this long, and a new cause after that. */
static const double LOG_AGAIN_S = HOUR_S;
static const double LOG_NEW_CAUSE_S = DAY_S;
/* Other messages should not have to wait twice for a Retry-After as long as this. */
static const double LONG_REST_S = 5 * MINUTE_S;

/* Between polls while nothing is open. A little under an hour, so that no hour goes without one. */
static const double REPORT_INTERVAL_S = 59 * MINUTE_S;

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
static void reject(struct route *route, const struct outcome *outcome)
{
    struct outbox_entry *entry = &route->entry;
    double own_s =
        outcome_backoff_s(entry->attempts, 0, &route->random) * entry->attempts * entry->attempts;
    double longest_s = is_about(entry, TOPIC_CLINICAL) ? HOUR_S : DAY_S;
    if (entry->state != OUTBOX_REJECTED && may_log(&route->rejection_logged_s, LOG_AGAIN_S))
        journal_log(
            EVENT_MESSAGE_REJECTED,
            FIELDS({"RECEIVER", entry->receiver}, {"ID", entry->id}, {"CAUSE", entry->cause}),
            "Receiver '%s' rejected a message of type %s: %s. It is tried again, and others "
            "go on; see breathctl outbox.",
            entry->receiver, entry->type, entry->cause);
    entry->state = OUTBOX_REJECTED;
    entry->due_s =
        entry->attempted_s + (int64_t)fmax(fmin(own_s, longest_s), outcome->retry_after_s + 1);
}

static void note_answered(struct route *route)
{
    const char *name = route->receiver->name;
    if (route->down_logged)
        journal_log(EVENT_RECEIVER_BACK, FIELDS({"RECEIVER", name}), "Receiver '%s' answers again.",
                    name);
    route->failures = 0;
    route->resume_s = 0;
    route->cause.text[0] = '\0';
    route->down_logged = false;
}

static void note_unavailable(struct route *route, const struct outcome *outcome)
{
    const char *name = route->receiver->name;
    bool news = !route->down_logged || strcmp(route->cause.text, outcome->cause.text) != 0;
    if (news &&
        may_log(&route->cause_logged_s, route->down_logged ? LOG_NEW_CAUSE_S : LOG_AGAIN_S)) {
        journal_log(EVENT_RECEIVER_DOWN, FIELDS({"RECEIVER", name}, {"CAUSE", outcome->cause.text}),
                    "Receiver '%s' takes no messages: %s. They are kept and tried again.", name,
                    outcome->cause.text);
        route->down_logged = true;
    }
    route->cause = outcome->cause;
}

static void note_delivered(struct route *route)
{
    struct outbox_entry *entry = &route->entry;
    entry->entries_sent = route->payload.entries_sent;
    entry->state = route->payload.is_last ? OUTBOX_DELIVERED : OUTBOX_WAITING;
    route->delivered_s = entry->attempted_s;
    if (route->payload.is_last && !is_about(entry, TOPIC_SUMMARY))
        journal_log(EVENT_DELIVERED, FIELDS({"RECEIVER", entry->receiver}, {"ID", entry->id}),
                    "Receiver '%s' has the message of type %s.", entry->receiver, entry->type);
}

static bool is_too_many_requests(const struct outcome *outcome)
{
    return outcome->http_status == 429;
}

static bool asks_for_rest(const struct outcome *outcome)
{
    return is_too_many_requests(outcome) || outcome->retry_after_s > 0;
}

/*
 * One message may crash a server, upset a firewall or be too long for the link, and that looks like
 * an outage. So now and then another is tried in its place. If that arrives and the suspect then
 * fails again, the fault lies with the suspect.
 */
static bool is_suspect(const struct outbox_entry *entry, const struct outcome *outcome)
{
    if (asks_for_rest(outcome)) /* the other takes the suspect's next turn, so it adds no load */
        return entry->attempts > 1 || outcome->retry_after_s >= LONG_REST_S;
    int every = outcome->http_status == 500 ? 2 : 4; /* each is one more request in an outage */
    return entry->attempts % every == 0;
}

static void settle_failure(struct route *route, const struct outcome *outcome)
{
    struct outbox_entry *entry = &route->entry;
    bool guilty = entry->state == OUTBOX_REJECTED || entry->serial == route->suspect;
    if (guilty && !route->probing && !is_too_many_requests(outcome)) {
        reject(route, outcome);
        route->suspect = 0;
        return;
    }
    note_unavailable(route, outcome);
    route->failures++;
    route->resume_s = system_steady_s() +
                      outcome_backoff_s(route->failures, outcome->retry_after_s, &route->random);
    route->probing = !route->probing && is_suspect(entry, outcome);
    route->probe_s = asks_for_rest(outcome) ? route->resume_s : 0;
    route->suspect = route->probing ? entry->serial : 0;
}

static void settle_answer(struct route *route, const struct outcome *outcome)
{
    note_answered(route);
    if (outcome->delivery == DELIVERY_DONE)
        note_delivered(route);
    else
        reject(route, outcome);
    if (!route->probing)
        route->suspect = 0;
    route->probing = false;
}

static void settle_entry(struct route *route, const struct outcome *outcome)
{
    struct outbox_entry *entry = &route->entry;
    bool done = outcome->delivery == DELIVERY_DONE;
    entry->attempts += !done || route->payload.is_last;
    entry->attempted_s = (int64_t)system_wall_s();
    text_copy(entry->cause, sizeof entry->cause, done ? "" : outcome->cause.text);
    (outcome->delivery == DELIVERY_UNAVAILABLE ? settle_failure : settle_answer)(route, outcome);
    patient_write(route->patient, write_entry, entry);
}

/* A poll that fails starts no backoff, which would hold up the next alert. */
static void settle_poll(struct route *route, const struct outcome *outcome)
{
    if (outcome->delivery == DELIVERY_DONE) {
        note_answered(route);
        return;
    }
    note_unavailable(route, outcome);
    double again_s = system_steady_s() + route->receiver->poll_interval_s;
    route->report_s =
        fmax(fmin(route->report_s, again_s), system_steady_s() + outcome->retry_after_s);
}

static void take_commands(struct route *route)
{
    const char *name = route->receiver->name;
    const struct answer *answer = courier_answer(route->courier);
    struct error error = answer->doubt;
    bool taken = answer->body
                     ? commands_take(route->patient, name, answer->body, answer->size, &error)
                     : !*error.text;
    if (!taken && may_log(&route->commands_logged_s, LOG_AGAIN_S))
        journal_log(EVENT_COMMAND_REFUSED, FIELDS({"RECEIVER", name}, {"CAUSE", error.text}),
                    "Commands from receiver '%s' were ignored: %s.", name, error.text);
}

static int on_courier(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)fd, (void)events;
    struct route *route = context;
    struct outcome outcome;
    if (!courier_run(route->courier, &outcome))
        return 0;
    (route->polling ? settle_poll : settle_entry)(route, &outcome);
    route->polling = false;
    route->poll_s =
        system_steady_s() + fmax(route->receiver->poll_interval_s, outcome.retry_after_s);
    take_commands(route);
    return 0;
}

static void post(struct route *route, const json_t *message, int entries_sent)
{
    route->payload = payload_make(message, route->receiver, entries_sent);
    courier_post(route->courier, route->payload.id, route->payload.body);
    payload_finish(&route->payload);
}

static void send_entry(struct route *route)
{
    AUTO(free) char *stored = outbox_body(route->patient->store, route->entry.serial);
    json_auto_t *message = stored ? json_loads(stored, 0, NULL) : NULL;
    if (!message) {
        settle_entry(route,
                     &(struct outcome){DELIVERY_REJECTED, .cause = {"its stored text is damaged"}});
        return;
    }
    /* A ward would refuse for ever what was queued before gateway_id was put right. */
    if (gateway_id_in_url(route->receiver->url))
        json_put(json_object_get(message, "gateway"), "id",
                 json_text(route->patient->settings.identity->gateway_id));
    post(route, message, route->entry.entries_sent);
}

static void send_next(struct route *route, double steady_s)
{
    struct patient *patient = route->patient;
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

static void send_poll(struct route *route, double steady_s)
{
    char key[32];
    snprintf(key, sizeof key, "%llx", (unsigned long long)random_bits(&route->random));
    json_auto_t *poll = commands_poll(route->patient, key);
    route->poll_s = steady_s + route->receiver->poll_interval_s;
    if (commands_can_report(route->patient))
        route->report_s = steady_s + REPORT_INTERVAL_S;
    route->polling = poll != NULL;
    if (poll)
        post(route, poll, 0);
}

static bool may_send(const struct route *route, double steady_s)
{
    return !courier_is_busy(route->courier) &&
           steady_s >= (route->probing ? route->probe_s : route->resume_s);
}

static bool is_poll_due(const struct route *route, double steady_s)
{
    return (steady_s >= route->poll_s && notices_any(&route->patient->notices, NULL)) ||
           (steady_s >= route->report_s && commands_can_report(route->patient));
}

void route_tick(struct route *route)
{
    double steady_s = system_steady_s();
    /* Giving up a probe, or rejecting a damaged message, leaves the courier free for the next. */
    for (int turn = 0; turn < 2 && may_send(route, steady_s); turn++)
        if (steady_s >= route->look_s || route->writes_seen != route->patient->writes)
            send_next(route, steady_s);
    if (route->receiver->accept_commands && may_send(route, steady_s) &&
        is_poll_due(route, steady_s))
        send_poll(route, steady_s);
}

bool route_start(struct route *route, sd_event *loop, struct patient *patient,
                 const struct receiver_settings *receiver, struct error *error)
{
    *route = (struct route){patient, receiver, courier_new(receiver, error)};
    /* Jitter needs only to differ between gateways, so this may fail early in a boot. */
    if (getrandom(&route->random, sizeof route->random, GRND_NONBLOCK) < 0)
        route->random.state = (uint64_t)(system_steady_s() * 1e9);
    return route->courier &&
           loop_watch(loop, &route->watch, courier_fd(route->courier), on_courier, route, error);
}

void route_stop(struct route *route)
{
    sd_event_source_disable_unref(route->watch);
    courier_free(route->courier);
}

void route_hurry(struct route *route)
{
    route->resume_s = route->probe_s = route->look_s = route->report_s = 0;
}

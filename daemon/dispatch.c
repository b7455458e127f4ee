#include "daemon/dispatch.h"

#include "base/civil.h"
#include "daemon/journal.h"
#include "patient/receivers.h"

static const char NOT_IN_CONFIG[] =
    "it is no longer in the config; put it back, or see breathctl outbox drop";

static json_t *queue_json(struct store *store, const char *name, const char *failure)
{
    struct backlog backlog = outbox_backlog(store, name);
    return json_pack("{so sb si si so sn}", "name", json_text(name), "sending", false,
                     "alerts_waiting", backlog.alerts, "routine_waiting", backlog.routine,
                     "failure", json_text(*failure ? failure : NULL), "last_delivery");
}

/* A new array of the queues that no receiver in the config serves. */
static json_t *strays_json(const struct patient *patient)
{
    size_t count;
    AUTO(free) struct queue_name *names = outbox_busy_queues(patient->store, &count);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        if (!receivers_include(&patient->settings, names[i].receiver))
            json_array_append_new(list,
                                  queue_json(patient->store, names[i].receiver, NOT_IN_CONFIG));
    return list;
}

static void warn_of_missing_receivers(const struct patient *patient)
{
    json_auto_t *strays = strays_json(patient);
    size_t i;
    json_t *stray;
    json_array_foreach(strays, i, stray) {
        if (json_get_number(stray, "alerts_waiting") > 0)
            journal_log(EVENT_NO_RECEIVER, NULL, "%.0f alerts wait for receiver '%s', but %s.",
                        json_get_number(stray, "alerts_waiting"), json_get_text(stray, "name"),
                        NOT_IN_CONFIG);
    }
    if (patient->settings.receiver_count == 0)
        journal_log(EVENT_NO_RECEIVER, NULL,
                    "No receiver is set, so alerts are only stored and logged.");
}

bool dispatch_start(struct dispatch *dispatch, struct error *error)
{
    struct patient *patient = dispatch->patient;
    receivers_take_over_queues(patient);
    warn_of_missing_receivers(patient);
    while (dispatch->count < patient->settings.receiver_count) {
        size_t at = dispatch->count++;
        if (!route_start(&dispatch->routes[at], dispatch->loop, dispatch->patient,
                         &patient->settings.receivers[at], error))
            return false;
    }
    return true;
}

void dispatch_stop(struct dispatch *dispatch)
{
    for (size_t i = 0; i < dispatch->count; i++)
        route_stop(&dispatch->routes[i]);
    dispatch->count = 0;
}

void dispatch_tick(struct dispatch *dispatch)
{
    for (size_t i = 0; i < dispatch->count; i++)
        route_tick(&dispatch->routes[i]);
}

void dispatch_hurry(struct dispatch *dispatch)
{
    for (size_t i = 0; i < dispatch->count; i++)
        route_hurry(&dispatch->routes[i]);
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
    const struct patient *patient = dispatch->patient;
    json_t *list = json_array();
    for (size_t i = 0; i < dispatch->count; i++) {
        const struct route *route = &dispatch->routes[i];
        json_t *queue = queue_json(patient->store, route->receiver->name, route->cause.text);
        json_put(queue, "sending", json_boolean(courier_is_busy(route->courier)));
        if (route->delivered_s)
            json_put(queue, "last_delivery", json_text(civil_time_text(route->delivered_s).text));
        json_array_append_new(list, queue);
    }
    json_auto_t *strays = strays_json(patient);
    json_array_extend(list, strays);
    return list;
}

json_t *dispatch_destinations_json(const struct dispatch *dispatch)
{
    json_t *destinations = json_object();
    for (size_t i = 0; i < dispatch->count; i++) {
        const struct receiver_settings *receiver = dispatch->routes[i].receiver;
        char url[RECEIVER_URL_SIZE]; /* without its query, which may hold a key */
        snprintf(url, sizeof url, "%.*s", (int)strcspn(receiver->url, "?#"), receiver->url);
        json_put(destinations, receiver->name,
                 json_pack("{so ss}", "url", json_text(url), "format",
                           receiver_format_names[receiver->format]));
    }
    return destinations;
}

struct dropping {
    const char *receiver, *id;
    int *count;
};

static void write_drop(struct transaction *work, const void *context)
{
    const struct dropping *dropping = context;
    *dropping->count = outbox_drop(work->store, dropping->receiver, dropping->id);
    if (*dropping->count > 0)
        events_add(work->events, EVENT_DATA_DROPPED, FIELDS({"RECEIVER", dropping->receiver}),
                   "%d messages for receiver '%s' were given up, as was asked.", *dropping->count,
                   dropping->receiver);
}

bool dispatch_drop(struct dispatch *dispatch, const char *receiver, const char *id, int *count,
                   struct error *error)
{
    struct patient *patient = dispatch->patient;
    if (!*id && receivers_include(&patient->settings, receiver))
        return FAIL(error, "receiver '%s' is in the config, so give the id of one message",
                    receiver);
    return patient_write(patient, write_drop, &(struct dropping){receiver, id, count}) ||
           FAIL(error, "it could not be stored; see the journal");
}

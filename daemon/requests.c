#include "daemon/requests.h"

#include <errno.h>
#include <string.h>

#include "base/text.h"
#include "daemon/journal.h"
#include "daemon/reload.h"
#include "daemon/state.h"
#include "daemon/status.h"
#include "daemon/stream.h"
#include "hal/system_clock.h"
#include "patient/actions.h"
#include "patient/identity.h"
#include "patient/limits.h"
#include "patient/queue.h"
#include "patient/setups.h"
#include "storage/verdicts.h"
#include "uplink/message/setup.h"
#include "uplink/shutter.h"

/* Each gives a new reference to its reply, or NULL with an error. */
typedef json_t *handler_fn(struct daemon *daemon, const json_t *request, struct error *error);

static json_t *reply_if(bool succeeded)
{
    return succeeded ? json_object() : NULL;
}

static json_t *status(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)request, (void)error;
    return status_json(daemon);
}

static json_t *stream(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)request, (void)error;
    return stream_opening(&daemon->sampler);
}

static void write_test(struct transaction *work, const void *reply)
{
    char key[64];
    snprintf(key, sizeof key, "%.6f %.6f", system_wall_s(), system_steady_s());
    json_t *message = message_test(&work->sender, key);
    json_object_set(*(json_t *const *)reply, "id", json_object_get(message, "id"));
    json_object_set(*(json_t *const *)reply, "patient", json_object_get(message, "patient"));
    queue_message(work, message);
}

static json_t *test_alert(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)request, (void)error;
    json_t *reply =
        json_pack("{so}", "destinations", dispatch_destinations_json(&daemon->dispatch));
    patient_write(&daemon->patient, write_test, &reply);
    dispatch_hurry(&daemon->dispatch);
    journal_log(EVENT_ACTION, FIELDS({"ACTION", "test_alert"}), "A test alert was asked for.");
    return reply;
}

/* What has become of one message. The file may not say, while the database is in memory. */
static json_t *trace(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)error;
    size_t count;
    AUTO(free)
    struct outbox_entry *entries = outbox_list(daemon->patient.store, true, &count);
    json_t *list = json_array();
    for (const struct outbox_entry *entry = entries; entry < entries + count; entry++)
        if (strcmp(entry->id, json_get_text(request, "id")) == 0)
            json_array_append_new(list,
                                  json_pack("{ss ss si so}", "receiver", entry->receiver, "state",
                                            outbox_state_names[entry->state], "attempts",
                                            entry->attempts, "cause", json_text(entry->cause)));
    return json_pack("{so}", "parcels", list);
}

/* The daemon may be unable to read a secret that root can. */
static json_t *check_secrets(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)request;
    return reply_if(reload_check_files(&daemon->config, error));
}

static json_t *check_config(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)request;
    return reply_if(reload_check_unchanged(&daemon->config, error));
}

static json_t *reload_now(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)request;
    return reply_if(reload(daemon, error));
}

static json_t *setup(struct daemon *daemon, const json_t *request, struct error *error)
{
    struct setup_record record;
    return reply_if(setup_record_from_json(&record, json_object_get(request, "setup"), error) &&
                    setups_add(&daemon->patient, &record, error));
}

static json_t *take_tubing(struct daemon *daemon, const json_t *request, struct error *error)
{
    struct tubing_memory memory;
    return reply_if(tubing_from_json(&memory, json_object_get(request, "tubing"), error) &&
                    sampler_take_tubing(&daemon->sampler, &memory, error));
}

static json_t *pair_oximeter(struct daemon *daemon, const json_t *request, struct error *error)
{
    return reply_if(oximeter_pair(&daemon->oximeter, json_get_text(request, "address"), error));
}

static json_t *forget_oximeter(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)request;
    return reply_if(oximeter_pair(&daemon->oximeter, NULL, error));
}

struct retrying {
    const json_t *request;
    int *count;
};

static void write_retry(struct transaction *work, const void *context)
{
    const struct retrying *retrying = context;
    *retrying->count = outbox_retry(work->store, json_get_text(retrying->request, "receiver"),
                                    json_get_text(retrying->request, "id"));
}

static json_t *retry(struct daemon *daemon, const json_t *request, struct error *error)
{
    (void)error;
    int count = 0;
    patient_write(&daemon->patient, write_retry, &(struct retrying){request, &count});
    dispatch_hurry(&daemon->dispatch);
    return json_pack("{si}", "count", count);
}

static json_t *drop(struct daemon *daemon, const json_t *request, struct error *error)
{
    int count;
    if (!dispatch_drop(&daemon->dispatch, json_get_text(request, "receiver"),
                       json_get_text(request, "id"), &count, error))
        return NULL;
    return json_pack("{si}", "count", count);
}

static bool is_set(const json_t *request, const char *flag)
{
    return json_is_true(json_object_get(request, flag));
}

static bool erase(struct daemon *daemon, struct action *action, struct error *error)
{
    if (unlink(daemon->config.belts.calibration_file) != 0 && errno != ENOENT)
        return FAIL(error, "%s: cannot be erased: %m", daemon->config.belts.calibration_file);
    /* The monitor still has the last patient's night. The tick starts another. */
    if (daemon->config.source == SOURCE_SENSOR)
        sampler_stop(&daemon->sampler);
    recorder_forget(&daemon->recorder);
    daemon->sampler.latest = (struct latest_phase){0};
    return identity_erase(&daemon->patient, action, error);
}

static json_t *new_patient(struct daemon *daemon, const json_t *request, struct action *action,
                           struct error *error)
{
    if (is_set(request, "same_person")) {
        identity_confirm_same_patient(&daemon->patient);
        return json_object();
    }
    if (!identity_check_next_patient(&daemon->patient, is_set(request, "keep_identity"), error) ||
        !database_check_erasable(&daemon->database, error))
        return NULL;
    identity_close_open_alerts(&daemon->patient);
    struct backlog backlog = outbox_backlog(daemon->patient.store, "");
    bool may_erase = backlog.alerts == 0 || is_set(request, "discard_undelivered");
    if (may_erase && !erase(daemon, action, error))
        return NULL;
    return json_pack("{sb si si}", "erased", may_erase, "alerts", backlog.alerts, "routine",
                     backlog.routine);
}

/* A limit that is not given stays as it is. The reply has the patient's own limits. */
static json_t *set_limits(struct daemon *daemon, const json_t *request, struct action *action,
                          struct error *error)
{
    struct rate_limits own = {json_get_number(request, "low_bpm"),
                              json_get_number(request, "high_bpm")};
    if (!is_set(request, "reset"))
        own = rate_limits_or(own, store_limits(daemon->patient.store, own));
    if (!limits_set(&daemon->patient, own, action, error))
        return NULL;
    return json_pack("{so so}", "low_bpm", json_measure(own.low_bpm, 1), "high_bpm",
                     json_measure(own.high_bpm, 1));
}

static json_t *act(struct daemon *daemon, const json_t *request, enum action_kind kind,
                   struct error *error)
{
    struct action action = {.kind = kind};
    if (!text_copy(action.by, sizeof action.by, json_get_text(request, "by")) ||
        !text_copy(action.note, sizeof action.note, json_get_text(request, "note"))) {
        error_set(error, "a name may have %zu bytes, and a note %zu", sizeof action.by - 1,
                  sizeof action.note - 1);
        return NULL;
    }
    if (kind == ACTION_ACK)
        return reply_if(actions_acknowledge(&daemon->patient, &action, error));
    if (kind == ACTION_REBASELINE)
        return reply_if(actions_rebaseline(&daemon->patient, &action, error));
    if (kind == ACTION_LIMITS)
        return set_limits(daemon, request, &action, error);
    return new_patient(daemon, request, &action, error);
}

static json_t *shutter(struct daemon *daemon, const json_t *request, struct error *error)
{
    struct shutter_test test;
    return reply_if(shutter_test_from_json(&test, json_object_get(request, "test"), error) &&
                    actions_shutter_test(&daemon->patient, &test, error));
}

static json_t *carry_out(struct daemon *daemon, const json_t *request, struct error *error)
{
    static const struct {
        const char *command;
        handler_fn *handler;
    } handlers[] = {
        {"status", status},
        {"stream", stream},
        {"test_alert", test_alert},
        {"retry", retry},
        {"drop", drop},
        {"shutter_test", shutter},
        {"trace", trace},
        {"check_secrets", check_secrets},
        {"check_config", check_config},
        {"reload", reload_now},
        {"setup_record", setup},
        {"pair_oximeter", pair_oximeter},
        {"forget_oximeter", forget_oximeter},
        {"take_tubing", take_tubing},
    };
    const char *command = json_get_text(request, "command");
    for (size_t i = 0; i < COUNT_OF(handlers); i++)
        if (strcmp(command, handlers[i].command) == 0)
            return handlers[i].handler(daemon, request, error);
    int action = text_choice(command, action_names);
    if (action >= 0 && action <= ACTION_LIMITS)
        return act(daemon, request, action, error);
    error_set(error, "unknown command '%.40s'; restart breathd if it was upgraded", command);
    return NULL;
}

json_t *requests_answer(void *daemon, struct client *client, const char *packet, size_t size)
{
    struct error error;
    json_t *reply = NULL;
    json_error_t syntax;
    json_auto_t *request = NULL;
    if (size > CONTROL_MAX_REQUEST_BYTES)
        error_set(&error, "a request may have %d bytes", CONTROL_MAX_REQUEST_BYTES);
    else if (!(request = json_loadb(packet, size, 0, &syntax)))
        error_set(&error, "the request is not JSON at byte %d", syntax.position);
    else if (strcmp(json_get_text(request, "command"), "lend_sensor") == 0)
        reply = sampler_lend(&((struct daemon *)daemon)->sampler, &client->has_sensor);
    else
        reply = carry_out(daemon, request, &error);
    client->streaming |= strcmp(json_get_text(request, "command"), "stream") == 0;
    return reply ? reply : json_pack("{so}", "error", json_text(error.text));
}

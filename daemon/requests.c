#include "daemon/requests.h"

#include <string.h>

#include "base/text.h"
#include "daemon/care.h"
#include "daemon/daemon.h"
#include "daemon/post.h"
#include "daemon/reload.h"
#include "daemon/stream.h"
#include "hal/system_clock.h"
#include "uplink/shutter.h"

/* Each gives a new reference to its reply, or NULL with an error. */
typedef json_t *handler_fn(struct client *client, const json_t *request, struct error *error);

static json_t *reply_if(bool succeeded)
{
    return succeeded ? json_object() : NULL;
}

static json_t *status(struct client *client, const json_t *request, struct error *error)
{
    (void)request, (void)error;
    return status_json(client->daemon);
}

static json_t *stream(struct client *client, const json_t *request, struct error *error)
{
    (void)request, (void)error;
    client->streaming = true;
    return stream_opening(client->daemon);
}

static void test_job(struct job *job, const void *reply)
{
    char key[64];
    snprintf(key, sizeof key, "%.6f %.6f", system_wall_s(), system_steady_s());
    json_t *message = message_test(&job->sender, key);
    json_object_set(*(json_t *const *)reply, "id", json_object_get(message, "id"));
    post(job, message);
}

static json_t *test_alert(struct client *client, const json_t *request, struct error *error)
{
    (void)request, (void)error;
    json_t *reply = json_object();
    archive_write(client->daemon, test_job, &reply);
    dispatch_hurry(&client->daemon->dispatch);
    journal_log(EVENT_ACTION, FIELDS({"ACTION", "test_alert"}), "A test alert was asked for.");
    return reply;
}

/* What has become of one message. The file may not say, while the database is in memory. */
static json_t *trace(struct client *client, const json_t *request, struct error *error)
{
    (void)error;
    size_t count;
    AUTO(free)
    struct outbox_entry *entries = outbox_list(client->daemon->archive.store, true, &count);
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
static json_t *check_secrets(struct client *client, const json_t *request, struct error *error)
{
    (void)request;
    return reply_if(reload_check_files(&client->daemon->config, error));
}

struct retrying {
    const json_t *request;
    int *count;
};

static void retry_job(struct job *job, const void *context)
{
    const struct retrying *retrying = context;
    *retrying->count = outbox_retry(job->store, json_get_text(retrying->request, "receiver"),
                                    json_get_text(retrying->request, "id"));
}

static json_t *retry(struct client *client, const json_t *request, struct error *error)
{
    (void)error;
    int count = 0;
    archive_write(client->daemon, retry_job, &(struct retrying){request, &count});
    dispatch_hurry(&client->daemon->dispatch);
    return json_pack("{si}", "count", count);
}

static bool is_set(const json_t *request, const char *flag)
{
    return json_is_true(json_object_get(request, flag));
}

static json_t *new_patient(struct daemon *daemon, const json_t *request, struct action *action,
                           struct error *error)
{
    if (is_set(request, "same_person")) {
        care_same_patient(daemon);
        return json_object();
    }
    if (!care_take_leave(daemon, is_set(request, "keep_identity"), error))
        return NULL;
    struct backlog backlog = outbox_backlog(daemon->archive.store, "");
    bool erase = backlog.alerts == 0 || is_set(request, "discard_undelivered");
    if (erase && !care_erase(daemon, action, error))
        return NULL;
    return json_pack("{sb si si}", "erased", erase, "alerts", backlog.alerts, "routine",
                     backlog.routine);
}

static json_t *act(struct client *client, const json_t *request, enum action_kind kind,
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
        return reply_if(care_acknowledge(client->daemon, &action, error));
    if (kind == ACTION_REBASELINE)
        return reply_if(care_rebaseline(client->daemon, &action, error));
    return new_patient(client->daemon, request, &action, error);
}

static json_t *shutter(struct client *client, const json_t *request, struct error *error)
{
    struct shutter_test test;
    return reply_if(shutter_test_from_json(&test, json_object_get(request, "test"), error) &&
                    care_shutter_test(client->daemon, &test, error));
}

static json_t *carry_out(struct client *client, const json_t *request, struct error *error)
{
    static const struct {
        const char *command;
        handler_fn *handler;
    } handlers[] = {
        {"status", status},
        {"stream", stream},
        {"test_alert", test_alert},
        {"retry", retry},
        {"shutter_test", shutter},
        {"trace", trace},
        {"check_secrets", check_secrets},
    };
    const char *command = json_get_text(request, "command");
    for (size_t i = 0; i < COUNT_OF(handlers); i++)
        if (strcmp(command, handlers[i].command) == 0)
            return handlers[i].handler(client, request, error);
    int action = text_choice(command, action_names);
    if (action >= 0)
        return act(client, request, action, error);
    error_set(error, "unknown command '%.40s'; restart breathd if it was upgraded", command);
    return NULL;
}

json_t *requests_answer(struct client *client, const char *packet, size_t size)
{
    struct error error;
    json_t *reply = NULL;
    json_error_t syntax;
    json_auto_t *request = NULL;
    if (size > CONTROL_MAX_REQUEST_BYTES)
        error_set(&error, "a request may have %d bytes", CONTROL_MAX_REQUEST_BYTES);
    else if (!(request = json_loadb(packet, size, 0, &syntax)))
        error_set(&error, "the request is not JSON at byte %d", syntax.position);
    else
        reply = carry_out(client, request, &error);
    return reply ? reply : json_pack("{so}", "error", json_text(error.text));
}

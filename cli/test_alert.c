/* breathctl test-alert: sends a harmless alert the way a real one goes, and sees it arrive. */
#include <string.h>

#include "base/text.h"
#include "cli/client.h"
#include "cli/options.h"
#include "uplink/http/join.h"

enum {
    LOOKS_PER_S = 10
};

static bool is_delivered(const json_t *entry)
{
    return strcmp(json_get_text(entry, "state"), "delivered") == 0;
}

/* An older alert that fails keeps this one from being tried at all. */
static const char *cause_of(const json_t *entry, const json_t *status)
{
    if (json_get_text(entry, "cause")[0])
        return json_get_text(entry, "cause");
    const char *name = json_get_text(entry, "receiver");
    const char *failure = json_get_text(client_find(status, "receivers", "name", name), "failure");
    return failure[0] ? failure : "no answer yet";
}

static bool all_were_tried(const json_t *entries)
{
    for (size_t i = 0; i < json_array_size(entries); i++)
        if (json_get_number(json_array_get(entries, i), "attempts") == 0)
            return false;
    return true;
}

static json_t *await_entries(const struct config *config, const char *id, int wait_s,
                             struct error *error)
{
    for (int look = 0;; look++) {
        json_auto_t *trace =
            client_ask(config, json_pack("{ss ss}", "command", "trace", "id", id), error);
        json_t *entries = json_object_get(trace, "parcels");
        if (!trace || all_were_tried(entries) || look >= wait_s * LOOKS_PER_S)
            return json_incref(entries);
        usleep(1000000 / LOOKS_PER_S);
    }
}

/* As the message itself names them. */
static void print_patient(const json_t *patient)
{
    const char *id = json_get_text(patient, "id"), *system = json_get_text(patient, "system");
    const char *label = json_get_text(patient, "label");
    char line[640] = "";
    text_append(line, sizeof line, "%s", *id ? id : "no patient.id is set");
    if (*system)
        text_append(line, sizeof line, " in %s", system);
    if (*label)
        text_append(line, sizeof line, ", labelled \"%s\"", label);
    text_make_printable(line);
    printf("Patient: %s\n", line);
}

static void print_destination(const json_t *destination)
{
    printf("  to %s, as %s\n", json_get_text(destination, "url"),
           json_get_text(destination, "format"));
}

/* A ward takes messages only under the id in its URL. NULL unless that is another. */
static const char *other_id(const struct config *config, const char *receiver)
{
    for (size_t i = 0; i < config->receiver_count; i++) {
        const char *id = gateway_id_in_url(config->receivers[i].url);
        if (strcmp(config->receivers[i].name, receiver) == 0 && id &&
            strcmp(id, config->identity.gateway_id) != 0)
            return id;
    }
    return NULL;
}

static bool report(const struct config *config, const json_t *queued, const json_t *entries,
                   struct error *error)
{
    json_auto_t *status = client_command(config, "status", error);
    size_t missed = 0;
    size_t i;
    json_t *entry;
    json_array_foreach(entries, i, entry) {
        const char *name = json_get_text(entry, "receiver");
        if (is_delivered(entry))
            printf("%s: delivered\n", name);
        else if (other_id(config, name))
            printf("%s: not delivered: gateway_id is %s, but the URL is that of %s (%s)\n", name,
                   config->identity.gateway_id, other_id(config, name), cause_of(entry, status));
        else
            printf("%s: not delivered: %s\n", name, cause_of(entry, status));
        print_destination(json_object_get(json_object_get(queued, "destinations"), name));
        missed += !is_delivered(entry);
    }
    if (i == 0)
        return FAIL(error, "the daemon has no receiver; add one to the config, and reload it");
    return missed == 0 ||
           FAIL(error, "it stays in the outbox, and is tried again; see breathctl doctor");
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    int wait_s = 45; /* past a receiver's usual timeout */
    const struct cli_option options[] = {
        CONFIG_OPTION(&path),
        {"wait", "SECONDS", "for the receivers to answer (default: 45)", .integer = &wait_s,
         .max = 3600},
        {0},
    };
    if (!options_parse(&test_alert_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    AUTO(free) struct config *config = client_config(path, error);
    if (!config || !client_check_reloaded(config, error))
        return STATUS_FAILED;
    json_auto_t *queued = client_command(config, "test_alert", error);
    if (!queued)
        return STATUS_FAILED;
    fprintf(stderr, "Test alert %s is on its way.\n", json_get_text(queued, "id"));
    print_patient(json_object_get(queued, "patient"));
    fflush(stdout);
    json_auto_t *entries = await_entries(config, json_get_text(queued, "id"), wait_s, error);
    return status_of(entries && report(config, queued, entries, error));
}

const struct command test_alert_command = {"test-alert", NULL,
                                           "Send a test alert to every receiver", run};

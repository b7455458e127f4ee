/*
 * courier check|probe|post SETTINGS
 * SETTINGS is a JSON object with the fields of struct receiver_settings. "post" sends each line of
 * its input as a message, and prints each outcome as a line of JSON.
 */
#include "uplink/http/courier.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>

#include "base/text.h"
#include "uplink/http/check.h"
#include "uplink/json.h"
#include "uplink/payload.h"

#define COPY(field) text_copy(receiver.field, sizeof receiver.field, json_get_text(json, #field))

static struct receiver_settings read_settings(const char *text)
{
    json_auto_t *json = json_loads(text, 0, NULL);
    struct receiver_settings receiver = receiver_defaults();
    COPY(url);
    COPY(signing_secret_file);
    COPY(second_signing_secret_file);
    COPY(bearer_token_file);
    COPY(oauth_token_url);
    COPY(oauth_client_id);
    COPY(oauth_client_secret_file);
    COPY(oauth_private_key_file);
    COPY(oauth_scope);
    COPY(ca_file);
    COPY(client_certificate_file);
    COPY(client_key_file);
    COPY(proxy_url);
    COPY(proxy_login_file);
    receiver.format = strcmp(json_get_text(json, "format"), "fhir") ? RECEIVER_JSON : RECEIVER_FHIR;
    receiver.allow_http = json_is_true(json_object_get(json, "allow_http"));
    receiver.attach_report = json_is_true(json_object_get(json, "attach_report"));
    if (json_object_get(json, "bundle_size"))
        receiver.bundle_size = (int)json_get_number(json, "bundle_size");
    receiver.timeout_s = fmin(json_get_number(json, "timeout_s"), 600);
    return receiver;
}

static struct outcome await_outcome(struct courier *courier, int *wakeups)
{
    struct pollfd watched = {.fd = courier_fd(courier), .events = POLLIN};
    struct outcome outcome;
    do
        *wakeups += poll(&watched, 1, -1);
    while (!courier_run(courier, &outcome));
    return outcome;
}

/* Every request that the message takes, up to the first that fails. */
static void post(struct courier *courier, const struct receiver_settings *receiver,
                 const json_t *message)
{
    static const char *const deliveries[] = {"done", "rejected", "unavailable"};
    struct payload payload = {0};
    struct outcome outcome;
    int wakeups = 0;
    do {
        payload = payload_make(message, receiver, payload.entries_sent);
        courier_post(courier, payload.id, payload.body);
        payload_finish(&payload);
        outcome = await_outcome(courier, &wakeups);
    } while (outcome.delivery == DELIVERY_DONE && !payload.is_last);

    struct pollfd watched = {.fd = courier_fd(courier), .events = POLLIN};
    bool quiet = !courier_is_busy(courier) && poll(&watched, 1, 0) == 0;
    json_auto_t *line =
        json_pack("{ss si sf ss si sb}", "delivery", deliveries[outcome.delivery], "status",
                  outcome.http_status, "retry_after_s", outcome.retry_after_s, "cause",
                  outcome.cause.text, "wakeups", wakeups, "quiet", quiet);
    json_dumpf(line, stdout, 0);
    putchar('\n');
    fflush(stdout);
}

static bool post_all(const struct receiver_settings *receiver, struct error *error)
{
    AUTO(courier_free) struct courier *courier = courier_new(receiver, error);
    AUTO(free) char *line = NULL;
    size_t room = 0;
    while (courier && getline(&line, &room, stdin) > 0) {
        json_auto_t *message = json_loads(line, 0, NULL);
        post(courier, receiver, message);
    }
    return courier != NULL;
}

static bool run(const char *task, const struct receiver_settings *receiver, struct error *error)
{
    struct identity_settings identity = {"gw", "urn:oid:2.999.1", "P-1001", ""};
    if (!receiver_check(receiver, &identity, error))
        return false;
    if (strcmp(task, "check") == 0)
        return receiver_check_files(receiver, error);
    return strcmp(task, "probe") == 0 ? receiver_probe(receiver, error) : post_all(receiver, error);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    signal(SIGPIPE, SIG_IGN);
    struct receiver_settings receiver = read_settings(argv[2]);
    struct error error;
    if (run(argv[1], &receiver, &error))
        return EXIT_SUCCESS;
    fprintf(stderr, "%s\n", error.text);
    return EXIT_FAILURE;
}

/* breathctl listen: a receiver on loopback, for commissioning and for integrators. */
#include <arpa/inet.h>
#include <microhttpd.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>

#include "base/memory.h"
#include "base/socket.h"
#include "base/uuid.h"
#include "cli/listen/print.h"
#include "cli/options.h"
#include "cli/table.h"
#include "uplink/http/signature.h"

enum {
    DEFAULT_PORT = 8642,
    MAX_BODY_BYTES = 4 << 20, /* many times an alert with its report */
    MAX_CONNECTIONS = 16,
    IDLE_TIMEOUT_S = 30,
    REMEMBERED_IDS = 256, /* a repeat follows its first copy closely */
};

struct listener {
    struct signing_key key; /* of size 0 when nothing is verified */
    int as_json;
    bool alerts_only;
    int alerts_wanted; /* 0 for no limit */
    int alerts;
    int open_requests;
    struct uuid seen[REMEMBERED_IDS];
    size_t seen_count;
};

struct listen_upload {
    char *body;
    size_t size;
    bool too_long;
};

DEFINE_AUTO(struct MHD_Daemon *, MHD_stop_daemon)

static const char *header(struct MHD_Connection *connection, const char *name)
{
    const char *value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
    return value ? value : "";
}

static bool verify(const struct listener *listener, struct MHD_Connection *connection,
                   const struct listen_upload *upload, struct error *error)
{
    if (listener->key.size == 0)
        return true;
    const char *signature = header(connection, "webhook-signature");
    if (!*signature)
        return FAIL(error, "it is not signed; give the sender the same secret");
    struct signed_content content = {header(connection, "webhook-id"),
                                     header(connection, "webhook-timestamp"), upload->body,
                                     upload->size};
    return signature_verify(&listener->key, &content, signature, time(NULL), error);
}

/* Delivery is at least once, so a receiver must expect repeats. */
static bool is_repeat(struct listener *listener, const json_t *message)
{
    struct uuid id = uuid_named("%.256s", json_get_text(message, "id"));
    for (size_t i = 0; i < REMEMBERED_IDS; i++)
        if (strcmp(listener->seen[i].text, id.text) == 0)
            return true;
    listener->seen[listener->seen_count++ % REMEMBERED_IDS] = id;
    return false;
}

static void show(struct listener *listener, const json_t *message)
{
    bool is_alert = strcmp(json_get_text(message, "topic"), "summary") != 0;
    if ((listener->alerts_only && !is_alert) || is_repeat(listener, message))
        return;
    if (listener->as_json) {
        json_dumpf(message, stdout, JSON_COMPACT | JSON_DIGITS);
        putchar('\n');
    } else {
        listen_print(stdout, message, listener->key.size > 0);
    }
    fflush(stdout);
    listener->alerts += is_alert;
}

/* Gives the HTTP status, and the reason unless that is 204. */
static unsigned take(struct listener *listener, struct MHD_Connection *connection,
                     const struct listen_upload *upload, struct error *error)
{
    if (upload->too_long) {
        error_set(error, "it is longer than %d MiB", MAX_BODY_BYTES >> 20);
        return MHD_HTTP_CONTENT_TOO_LARGE;
    }
    if (!verify(listener, connection, upload, error))
        return MHD_HTTP_UNAUTHORIZED;
    json_auto_t *message = json_loadb(upload->body, upload->size, 0, NULL);
    if (json_object_get(message, "resourceType")) {
        error_set(error, "it is FHIR, and this receiver takes the json format");
        return MHD_HTTP_UNSUPPORTED_MEDIA_TYPE;
    }
    if (!*json_get_text(message, "id") || !*json_get_text(message, "sentence")) {
        error_set(error, "it is not a breathd message in JSON");
        return MHD_HTTP_BAD_REQUEST;
    }
    show(listener, message);
    return MHD_HTTP_NO_CONTENT;
}

static void gather(struct listen_upload *upload, const char *bytes, size_t size)
{
    upload->too_long |= size > MAX_BODY_BYTES - upload->size;
    if (upload->too_long)
        return;
    upload->body = memory_resize(upload->body, upload->size + size, 1);
    memcpy(upload->body + upload->size, bytes, size);
    upload->size += size;
}

static enum MHD_Result answer(struct MHD_Connection *connection, unsigned status, char *text)
{
    struct MHD_Response *response =
        MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_COPY);
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

/* Called when the headers have come, then with each piece of the body, then once with none. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *bytes,
                                  size_t *size, void **state)
{
    (void)url, (void)version;
    struct listener *listener = context;
    struct error error = {""};
    if (strcmp(method, MHD_HTTP_METHOD_POST) != 0)
        return answer(connection, MHD_HTTP_METHOD_NOT_ALLOWED, error.text);

    struct listen_upload *upload = *state;
    if (!upload) {
        *state = upload = memory_new(1, sizeof *upload);
        upload->body = memory_new(1, 1);
        listener->open_requests++;
        return MHD_YES;
    }
    if (*size > 0) {
        gather(upload, bytes, *size);
        *size = 0;
        return MHD_YES;
    }
    unsigned status = take(listener, connection, upload, &error);
    if (status != MHD_HTTP_NO_CONTENT)
        fprintf(stderr, "Refused a message with %u: %s.\n", status, error.text);
    return answer(connection, status, error.text);
}

static void on_request_end(void *context, struct MHD_Connection *connection, void **state,
                           enum MHD_RequestTerminationCode how)
{
    (void)connection, (void)how;
    struct listener *listener = context;
    struct listen_upload *upload = TAKE(*state);
    if (!upload)
        return;
    listener->open_requests--;
    free(upload->body);
    free(upload);
}

/* The last sender gets its answer first, or it would send the alert again. */
static bool is_finished(const struct listener *listener)
{
    return listener->alerts_wanted > 0 && listener->alerts >= listener->alerts_wanted &&
           listener->open_requests == 0;
}

static void run_until_finished(struct MHD_Daemon *server, const struct listener *listener,
                               int signal_fd)
{
    struct pollfd watched[] = {
        {.fd = signal_fd, .events = POLLIN},
        {.fd = MHD_get_daemon_info(server, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, .events = POLLIN},
    };
    while (!watched[0].revents && !is_finished(listener) && !ferror(stdout)) {
        MHD_UNSIGNED_LONG_LONG timeout_ms;
        bool has_timeout = MHD_get_timeout(server, &timeout_ms) == MHD_YES;
        poll(watched, COUNT_OF(watched), has_timeout ? (int)timeout_ms : -1);
        MHD_run(server);
    }
}

/* Opened here, since libmicrohttpd does not keep the errno of a failure. -1 if it fails. */
static int open_socket(int port, struct error *error)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET,
        .sin_port = htons(port),
        .sin_addr.s_addr = htonl(INADDR_LOOPBACK),
    };
    int fd = socket_listen((struct sockaddr *)&address, sizeof address);
    if (fd < 0)
        error_set(error, "cannot listen on port %d: %m; choose another with --port", port);
    return fd;
}

static bool serve(struct listener *listener, int port, struct error *error)
{
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    CLEANUP(close_auto) int signal_fd = signalfd(-1, &stops, SFD_CLOEXEC);
    if (signal_fd < 0)
        return FAIL(error, "cannot watch for signals: %m");

    int fd = open_socket(port, error);
    if (fd < 0)
        return false;
    AUTO(MHD_stop_daemon) struct MHD_Daemon *server = NULL;
    server =
        MHD_start_daemon(MHD_USE_EPOLL, 0, NULL, NULL, on_request, listener,
                         MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_NOTIFY_COMPLETED, on_request_end,
                         listener, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
                         MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_TIMEOUT_S, MHD_OPTION_END);
    if (!server)
        return FAIL(error, "the web server did not start");
    fprintf(stderr, "Listening on http://127.0.0.1:%u/\n",
            MHD_get_daemon_info(server, MHD_DAEMON_INFO_BIND_PORT)->port);
    if (listener->key.size == 0)
        fputs("Signatures are not checked without --secret-file.\n", stderr);
    run_until_finished(server, listener, signal_fd);
    return true;
}

static enum status run(int argc, char **argv, struct error *error)
{
    struct listener listener = {0};
    const char *secret_file = NULL;
    int port = DEFAULT_PORT;
    const struct cli_option options[] = {
        {"port", "PORT", "on 127.0.0.1; 0 picks a free one (default: 8642)", .integer = &port,
         .max = UINT16_MAX},
        {"secret-file", "FILE", "refuse what is not signed with this secret", .text = &secret_file},
        {"alerts-only", .help = "accept routine summaries without showing them",
         .flag = &listener.alerts_only},
        {"count", "N", "exit after this many alerts", .integer = &listener.alerts_wanted, .min = 1,
         .max = 1e6},
        TEXT_OR_JSON_OPTION(&listener.as_json),
        {0},
    };
    if (!options_parse(&listen_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    if (secret_file && !signing_key_read(secret_file, &listener.key, error))
        return STATUS_FAILED;
    return status_of(serve(&listener, port, error));
}

const struct command listen_command = {
    .name = "listen",
    .summary = "Receive messages on loopback, verify them and print them",
    .run = run,
};

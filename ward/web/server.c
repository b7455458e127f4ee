#include "ward/web/server.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <microhttpd.h>
#include <netdb.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "base/socket.h"
#include "base/text.h"
#include "uplink/http/secret.h"
#include "ward/web/deadlines.h"
#include "ward/web/multipart.h"
#include "ward/web/routes.h"

enum {
    MAX_CONNECTIONS_OF_ADDRESS = 64, /* ten browsers behind one router */
    IDLE_TIMEOUT_S = 20,
    MAX_PEM_BYTES = 65536,
};

/* TLS 1.2 and later, in GnuTLS's words. */
static const char TLS_PRIORITIES[] = "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";

struct web_server {
    struct MHD_Daemon *daemon;
    struct store *db;
    const struct ward_settings *settings;
    char *certificate, *key;
    struct deadlines deadlines;
};

/* A request's body, while it arrives. */
struct upload {
    char *bytes;
    size_t size;
};

static enum MHD_Result collect(void *object, enum MHD_ValueKind kind, const char *name,
                               const char *value)
{
    AUTO(free) char *key = memory_copy_text(name);
    for (char *at = key; kind == MHD_HEADER_KIND && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    json_put(object, key, json_text(value));
    return MHD_YES;
}

static enum MHD_Result collect_cookies(void *exchange, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind;
    if (strcasecmp(name, "Cookie") == 0 && value)
        exchange_read_cookies(exchange, value);
    return MHD_YES;
}

/* A proxy adds its own word after whatever the client wrote. */
static const char *last_forwarded(const struct exchange *exchange)
{
    char name[WARD_SETTING_SIZE];
    text_fold(name, sizeof name, exchange->settings->client_address_header, FOLD_CASE);
    const char *list = *name ? json_get_text(exchange->headers, name) : "";
    const char *last = strrchr(list, ',') ? strrchr(list, ',') + 1 : list;
    return last + strspn(last, " ");
}

/* Only a proxy on this machine is believed, and only in the header that the settings name. */
static void find_address(struct exchange *exchange, struct MHD_Connection *connection)
{
    const struct sockaddr *peer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    getnameinfo(
        peer, peer->sa_family == AF_INET ? sizeof(struct sockaddr_in) : sizeof(struct sockaddr_in6),
        exchange->address, sizeof exchange->address, NULL, 0, NI_NUMERICHOST);
    const char *forwarded = last_forwarded(exchange);
    struct in6_addr parsed;
    if (address_is_loopback(exchange->address) && (inet_pton(AF_INET, forwarded, &parsed) == 1 ||
                                                   inet_pton(AF_INET6, forwarded, &parsed) == 1))
        text_copy(exchange->address, sizeof exchange->address, forwarded);
}

static struct deadline *deadline_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static enum MHD_Result send_answer(struct MHD_Connection *connection, struct exchange *exchange)
{
    fflush(exchange->out);
    deadline_restart(deadline_of(connection));
    deadline_add_bytes(deadline_of(connection), exchange->answer_size);
    struct MHD_Response *response = MHD_create_response_from_buffer(
        exchange->answer_size, exchange->answer, MHD_RESPMEM_MUST_COPY);
    const char *name;
    json_t *value;
    json_object_foreach(exchange->answer_headers, name, value) {
        MHD_add_response_header(response, name, json_string_value(value));
    }
    enum MHD_Result result = MHD_queue_response(connection, (unsigned)exchange->status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result refuse(const struct web_server *server, struct MHD_Connection *connection,
                              int status, const char *why)
{
    CLEANUP(exchange_finish) struct exchange exchange;
    exchange_init(&exchange, NULL, server->settings, 0);
    exchange.status = status;
    exchange_set_header(&exchange, "Content-Type", "text/plain");
    fprintf(exchange.out, "%s\n", why);
    return send_answer(connection, &exchange);
}

static enum MHD_Result begin_request(const struct web_server *server,
                                     struct MHD_Connection *connection, const char *path,
                                     const char *method, void **state)
{
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0 && strcmp(method, "POST") != 0)
        return refuse(server, connection, HTTP_BAD_METHOD, "Only GET and POST are served.");
    const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, "Content-Length");
    if (length && strtoull(length, NULL, 10) > routes_max_body_bytes(path))
        return refuse(server, connection, HTTP_TOO_LARGE, "The request is too large.");
    *state = memory_new(1, sizeof(struct upload));
    return MHD_YES;
}

/* No answer can be sent in the middle of a body, so one past a limit closes the connection. */
static enum MHD_Result add_to_body(struct upload *upload, const char *path, const char *bytes,
                                   size_t *size)
{
    if (upload->size + *size > routes_max_body_bytes(path))
        return MHD_NO;
    upload->bytes = memory_resize(upload->bytes, upload->size + *size, 1);
    memcpy(upload->bytes + upload->size, bytes, *size);
    upload->size += *size;
    *size = 0;
    return MHD_YES;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *bytes, size_t *size, void **state)
{
    (void)version;
    const struct web_server *server = context;
    struct upload *upload = *state;
    if (!upload)
        return begin_request(server, connection, path, method, state);
    deadline_add_bytes(deadline_of(connection), *size);
    if (*size > 0)
        return add_to_body(upload, path, bytes, size);

    CLEANUP(exchange_finish) struct exchange exchange;
    exchange_init(&exchange, server->db, server->settings, time(NULL));
    exchange.is_post = strcmp(method, "POST") == 0;
    exchange.path = path;
    exchange.body = upload->bytes ? upload->bytes : "";
    exchange.body_size = upload->size;
    MHD_get_connection_values(connection, MHD_HEADER_KIND, collect, exchange.headers);
    MHD_get_connection_values(connection, MHD_HEADER_KIND, collect_cookies, &exchange);
    MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, collect, exchange.query);
    find_address(&exchange, connection);
    multipart_read_form(connection, &exchange);
    routes_answer(&exchange);
    return send_answer(connection, &exchange);
}

static void on_request_end(void *context, struct MHD_Connection *connection, void **state,
                           enum MHD_RequestTerminationCode code)
{
    (void)context, (void)code;
    deadline_restart(deadline_of(connection));
    struct upload *upload = TAKE(*state);
    if (upload)
        free(upload->bytes);
    free(upload);
}

static void on_connection(void *deadlines, struct MHD_Connection *connection, void **deadline,
                          enum MHD_ConnectionNotificationCode code)
{
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *deadline = deadlines_add(
            deadlines,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    else
        deadlines_remove(deadlines, *deadline);
}

static bool read_pem(const char *source, char **text, struct error *error)
{
    AUTO(fclose) FILE *file = fopen(secret_path(source).text, "re");
    if (!file)
        return FAIL(error, "%s: %m", source);
    *text = memory_new(MAX_PEM_BYTES + 1, 1);
    size_t size = fread(*text, 1, MAX_PEM_BYTES, file);
    return (size < MAX_PEM_BYTES && strstr(*text, "-----BEGIN ")) ||
           FAIL(error, "%s: not a PEM file of under %d bytes", source, MAX_PEM_BYTES);
}

DEFINE_AUTO(struct addrinfo *, freeaddrinfo)

/* The socket is made here because libmicrohttpd would not say why it could not be. */
static int open_socket(const struct ward_settings *settings, struct error *error)
{
    char port[12];
    snprintf(port, sizeof port, "%d", settings->port);
    const struct addrinfo hints = {AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    AUTO(freeaddrinfo) struct addrinfo *address = NULL;
    int fd = getaddrinfo(settings->listen, port, &hints, &address) == 0
                 ? socket_listen(address->ai_addr, address->ai_addrlen)
                 : -1;
    if (fd < 0)
        error_set(error, "cannot listen on %s port %s: %m", settings->listen, port);
    return fd;
}

struct web_server *web_server_start(struct store *db, const struct ward_settings *settings,
                                    struct error *error)
{
    AUTO(web_server_stop) struct web_server *server = memory_new(1, sizeof *server);
    *server = (struct web_server){
        .db = db, .settings = settings, .deadlines = {PTHREAD_MUTEX_INITIALIZER}};
    bool has_tls = *settings->tls_certificate_file;
    if (has_tls && !(read_pem(settings->tls_certificate_file, &server->certificate, error) &&
                     read_pem(settings->tls_key_file, &server->key, error)))
        return NULL;
    int fd = open_socket(settings, error);
    if (fd < 0)
        return NULL;

    /* Without TLS every connection comes from the proxy's one address. */
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, fd},
        {MHD_OPTION_CONNECTION_LIMIT, MAX_CONNECTIONS},
        {MHD_OPTION_CONNECTION_TIMEOUT, IDLE_TIMEOUT_S},
        {has_tls ? MHD_OPTION_PER_IP_CONNECTION_LIMIT : MHD_OPTION_END, MAX_CONNECTIONS_OF_ADDRESS},
        {MHD_OPTION_HTTPS_MEM_CERT, 0, server->certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, server->key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)TLS_PRIORITIES},
        {MHD_OPTION_END},
    };
    server->daemon =
        MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC | (has_tls ? MHD_USE_TLS : 0),
                         0, NULL, NULL, on_request, server, MHD_OPTION_NOTIFY_COMPLETED,
                         on_request_end, NULL, MHD_OPTION_NOTIFY_CONNECTION, on_connection,
                         &server->deadlines, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    if (server->daemon)
        return TAKE(server);
    error_set(error, "the web server did not start%s",
              has_tls ? "; tls_key_file must be the certificate's key, with no passphrase" : "");
    return NULL;
}

void web_server_stop(struct web_server *server)
{
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    free(server->certificate);
    if (server->key)
        explicit_bzero(server->key, MAX_PEM_BYTES);
    free(server->key);
    free(server);
}

void web_server_end_late_requests(struct web_server *server)
{
    deadlines_enforce(&server->deadlines);
}

int web_server_port(const struct web_server *server)
{
    return MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_BIND_PORT)->port;
}

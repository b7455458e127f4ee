#include "daemon/control.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "base/text.h"

static void drop(struct client *client)
{
    sd_event_source_disable_unref(client->watch);
    *client = (struct client){0};
}

void control_send(struct client *client, const json_t *packet)
{
    AUTO(free) char *text = json_dumps(packet, JSON_COMPACT | JSON_DIGITS);
    int fd = sd_event_source_get_io_fd(client->watch);
    if (!text || send(fd, text, strlen(text), MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
        drop(client);
}

static int on_request(sd_event_source *source, int fd, uint32_t events, void *context)
{
    (void)source, (void)events;
    struct client *client = context;
    char packet[CONTROL_MAX_REQUEST_BYTES + 1]; /* a longer one is cut here, and then refused */
    ssize_t size = recv(fd, packet, sizeof packet, MSG_DONTWAIT);
    if (size > 0) {
        json_auto_t *reply =
            client->control->answer(client->control->context, client, packet, (size_t)size);
        if (client->watch)
            control_send(client, reply);
    } else if (size == 0 || errno != EAGAIN) {
        drop(client);
    }
    return 0;
}

static bool watch_and_own(struct control *control, sd_event_source **watch, int fd,
                          sd_event_io_handler_t handler, void *context, struct error *error)
{
    if (!loop_watch(control->loop, watch, fd, handler, context, error)) {
        close(fd);
        return false;
    }
    sd_event_source_set_io_fd_own(*watch, true);
    return true;
}

/* Where all are taken, one that does not stream gives way: idle clients must not lock others out.
 */
static struct client *free_place(struct control *control)
{
    for (size_t i = 0; i < CONTROL_MAX_CLIENTS; i++)
        if (!control->clients[i].watch)
            return &control->clients[i];
    struct client *client = control->clients;
    while (client->streaming && client < control->clients + CONTROL_MAX_CLIENTS - 1)
        client++;
    drop(client);
    return client;
}

static int on_connection(sd_event_source *source, int listener, uint32_t events, void *context)
{
    (void)source, (void)events;
    struct control *control = context;
    int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0)
        return 0;
    struct client *client = free_place(control);
    struct error error;
    if (watch_and_own(control, &client->watch, fd, on_request, client, &error))
        client->control = control;
    return 0;
}

/* A daemon that was killed leaves its socket behind. Nothing else may be removed. */
static bool clear_the_way(const struct sockaddr_un *address, struct error *error)
{
    struct stat status;
    if (lstat(address->sun_path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return FAIL(error, "%s: it exists, and is no socket; set control_socket",
                    address->sun_path);
    CLEANUP(close_auto)
    int probe = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0 || connect(probe, (const struct sockaddr *)address, sizeof *address) == 0 ||
        errno != ECONNREFUSED)
        return FAIL(error, "%s: another breathd is using it", address->sun_path);
    unlink(address->sun_path);
    return true;
}

bool control_start(struct control *control, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    text_copy(address.sun_path, sizeof address.sun_path, control->path);
    if (!clear_the_way(&address, error))
        return false;
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || bind(fd, (const struct sockaddr *)&address, sizeof address) != 0 ||
        chmod(address.sun_path, 0660) != 0 || listen(fd, CONTROL_MAX_CLIENTS) != 0) {
        error_set(error, "%s: %m; make its folder, or set control_socket", address.sun_path);
        close_auto(&fd);
        return false;
    }
    return watch_and_own(control, &control->watch, fd, on_connection, control, error);
}

void control_stop(struct control *control)
{
    for (size_t i = 0; i < CONTROL_MAX_CLIENTS; i++)
        drop(&control->clients[i]);
    if (control->watch)
        unlink(control->path);
    control->watch = sd_event_source_disable_unref(control->watch);
}

#include "cli/client.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "config/fallback.h"
#include "config/load.h"

enum {
    TIMEOUT_S = 60, /* erasing a full database on a slow card is the longest wait */
    GLANCE_S = 10,  /* for a command that can do its work without the daemon */
};

struct config *client_exact_config(const char *path, struct error *error)
{
    AUTO(free) struct config *config = memory_new(1, sizeof *config);
    if (!config_load(config, path ? path : CONFIG_DEFAULT_PATH, error) ||
        !civil_use_zone(config->timezone, error))
        return NULL;
    return TAKE(config);
}

struct config *client_fallback_config(const char *path)
{
    AUTO(free) struct config *config = memory_new(1, sizeof *config);
    struct error ignored;
    path = path ? path : CONFIG_DEFAULT_PATH;
    if ((!config_load_copy(config, path) && !config_load_good_lines(config, path)) ||
        !civil_use_zone(config->timezone, &ignored))
        return NULL;
    return TAKE(config);
}

struct config *client_config(const char *path, struct error *error)
{
    struct config *config = client_exact_config(path, error);
    if (!config && (config = client_fallback_config(path)))
        fprintf(stderr, "The config has a mistake, which is passed over here: %s.\n", error->text);
    return config;
}

int client_connect(const struct config *config, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    text_copy(address.sun_path, sizeof address.sun_path, config->control_socket);
    struct timeval timeout = {.tv_sec = TIMEOUT_S};
    int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
        setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) == 0 &&
        connect(fd, (const struct sockaddr *)&address, sizeof address) == 0)
        return fd;
    if (errno == ENOENT || errno == ECONNREFUSED)
        error_set(error,
                  "breathd is not running (nothing listens on %s); see systemctl status breathd",
                  address.sun_path);
    else
        error_set(error, "%s: %m%s", address.sun_path, errno == EACCES ? "; try with sudo" : "");
    close_auto(&fd);
    return -1;
}

bool client_can_connect(const struct config *config)
{
    struct error ignored;
    CLEANUP(close_auto) int fd = client_connect(config, &ignored);
    return fd >= 0;
}

json_t *client_receive(int fd, struct error *error)
{
    ssize_t size = recv(fd, NULL, 0, MSG_PEEK | MSG_TRUNC);
    if (size <= 0) {
        if (size == 0)
            error_set(error,
                      "breathd closed the connection: it stopped, or this program fell behind");
        else if (errno == EAGAIN)
            error_set(error, "breathd has said nothing for %d s", TIMEOUT_S);
        else
            error_set(error, "cannot hear breathd: %m");
        return NULL;
    }
    AUTO(free) char *text = memory_new((size_t)size, 1);
    json_t *packet =
        recv(fd, text, (size_t)size, 0) == size ? json_loadb(text, (size_t)size, 0, NULL) : NULL;
    if (!packet)
        error_set(error, "breathd's answer is not JSON");
    return packet;
}

json_t *client_exchange(int fd, json_t *request, struct error *error)
{
    AUTO(free) char *text = json_dumps(request, JSON_COMPACT);
    json_decref(request);
    if (!text || send(fd, text, strlen(text), MSG_NOSIGNAL) < 0) {
        error_set(error, "cannot send the request to breathd: %m");
        return NULL;
    }
    json_auto_t *reply = client_receive(fd, error);
    if (json_object_get(reply, "error")) {
        error_set(error, "%s", json_get_text(reply, "error"));
        return NULL;
    }
    return TAKE(reply);
}

json_t *client_ask(const struct config *config, json_t *request, struct error *error)
{
    CLEANUP(close_auto) int fd = client_connect(config, error);
    if (fd >= 0)
        return client_exchange(fd, request, error);
    json_decref(request);
    return NULL;
}

json_t *client_command(const struct config *config, const char *command, struct error *error)
{
    return client_ask(config, json_pack("{ss}", "command", command), error);
}

bool client_check_reloaded(const struct config *config, struct error *error)
{
    json_auto_t *reply = client_command(config, "check_config", error);
    return reply != NULL;
}

enum saving client_saving(const struct config *config, struct error *error)
{
    struct error ignored;
    CLEANUP(close_auto) int fd = client_connect(config, &ignored);
    if (fd < 0) /* a socket that this user may not use says nothing either way */
        return access(config->control_socket, W_OK) == 0 || errno == ENOENT ? SAVING_STOPPED
                                                                            : SAVING_NO_COMPLAINT;
    struct timeval timeout = {.tv_sec = GLANCE_S};
    (void)setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    json_auto_t *status = client_exchange(fd, json_pack("{ss}", "command", "status"), error);
    if (!status)
        error_set(error, "breathd does not answer, so this may lack its newest data");
    else if (json_is_true(json_object_get(status, "database_in_memory")))
        error_set(error, "the disk takes no writes, so this lacks what breathd has kept in memory "
                         "since; see breathctl status");
    else
        return SAVING_NO_COMPLAINT;
    return SAVING_BEHIND;
}

bool client_check_saved(const struct config *config, struct error *error)
{
    return client_saving(config, error) != SAVING_BEHIND;
}

const json_t *client_current_phase(const json_t *status)
{
    const json_t *phase = json_object_get(status, "phase");
    bool is_outdated = json_is_true(json_object_get(status, "phase_outdated"));
    return json_is_object(phase) && !is_outdated ? phase : NULL;
}

const json_t *client_find(const json_t *status, const char *array, const char *key,
                          const char *text)
{
    size_t i;
    json_t *item;
    json_array_foreach(json_object_get(status, array), i, item) {
        if (strcmp(json_get_text(item, key), text) == 0)
            return item;
    }
    return NULL;
}

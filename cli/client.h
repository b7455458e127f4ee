/* breathctl's way to the gateway: its config, its database, and the daemon's control socket. */
#pragma once

#include "config/config.h"
#include "sql/store.h"
#include "uplink/json.h"

/* The --config row of an option table. `path` points to a `const char *` that starts as NULL. */
/* clang-format off */
#define CONFIG_OPTION(path) \
    {"config", "FILE", "the daemon's config (default: " CONFIG_DEFAULT_PATH ")", .text = (path)}
/* clang-format on */

/* Loads the config, or the default one for NULL, and takes its time zone. Release with free(). */
MUST_CHECK struct config *client_exact_config(const char *path, struct error *error);

/* For a file with a mistake: the last config that breathd ran, or else its good lines, or NULL. */
MUST_CHECK struct config *client_fallback_config(const char *path);

/*
 * The first, or with a warning the second. A typo must not keep anyone from the daemon or from the
 * patient's data. Whatever measures by the config needs client_exact_config().
 */
MUST_CHECK struct config *client_config(const char *path, struct error *error);

/* A socket to close(), or -1. */
MUST_CHECK int client_connect(const struct config *config, struct error *error);

/* Whether the daemon takes a connection from this user. */
bool client_can_connect(const struct config *config);

/*
 * Sends a request, whose reference it takes, and returns a new reference to the reply. NULL on
 * failure, which includes a refusal by the daemon. daemon/requests.c has the commands.
 */
MUST_CHECK json_t *client_exchange(int fd, json_t *request, struct error *error);

/* The same, on a connection of its own. */
MUST_CHECK json_t *client_ask(const struct config *config, json_t *request, struct error *error);

/* The same, for a command with no arguments. */
MUST_CHECK json_t *client_command(const struct config *config, const char *command,
                                  struct error *error);

/* Fails unless the daemon runs what its config file now says. */
MUST_CHECK bool client_check_reloaded(const struct config *config, struct error *error);

enum saving {
    SAVING_NO_COMPLAINT,
    SAVING_STOPPED, /* no daemon runs */
    SAVING_BEHIND,  /* it holds what the database's file does not have yet, or will not say */
};

/* Both set the error only if the daemon is behind, and then the second fails. */
enum saving client_saving(const struct config *config, struct error *error);
MUST_CHECK bool client_check_saved(const struct config *config, struct error *error);

/* The last phase in the daemon's status, or NULL unless it shows what the sensor gives now. */
const json_t *client_current_phase(const json_t *status);

/* In an array of the daemon's status, the object whose `key` is `text`, or NULL. */
const json_t *client_find(const json_t *status, const char *array, const char *key,
                          const char *text);

/* The next packet of a stream, as a new reference. NULL on failure, or if none comes in time. */
MUST_CHECK json_t *client_receive(int fd, struct error *error);

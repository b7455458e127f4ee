/* What to go by while the config has a mistake in it. */
#pragma once

#include "config/config.h"

/*
 * Keeps a copy of the config's file beside its database, unless the file has changed since `config`
 * was read. It writes nothing if the copy is the same.
 */
bool config_keep_copy(const struct config *config, struct error *error);

/* Reads the copy that was last kept of the file at `path`. False if there is none. */
MUST_CHECK bool config_load_copy(struct config *config, const char *path);

/*
 * Reads the file without the lines that are wrong. That is enough to find the database and the
 * control socket, but not to measure or send by. False if it cannot be read even so.
 */
MUST_CHECK bool config_load_good_lines(struct config *config, const char *path);

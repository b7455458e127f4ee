/* Taking up a config: at the start, for --check-config, and again on SIGHUP. */
#pragma once

#include "config/config.h"

struct daemon;

/* Also checks what config/ cannot, as that may not use hal/ or uplink/. */
MUST_CHECK bool reload_read_config(struct config *config, const char *path, struct error *error);

/*
 * For the start. If the file has a mistake, it takes the copy of the last config that breathd ran
 * with a sensor. `mistake` is then the file's, and otherwise empty. False if there is no such copy.
 */
MUST_CHECK bool reload_read_first_config(struct config *config, const char *path,
                                         struct error *mistake);

/* Once the database is open: reports that mistake as a fault, or else keeps a copy of the file. */
void reload_note_config(struct daemon *daemon, const char *mistake);

/* Fails if the file is no longer what is running, and says in what. */
MUST_CHECK bool reload_check_unchanged(const struct config *running, struct error *error);

/* The secrets and certificates. The daemon starts without them, since monitoring matters more. */
MUST_CHECK bool reload_check_files(const struct config *config, struct error *error);

/* Restarts only the parts whose settings changed. If the file is bad, nothing changes. */
bool reload(struct daemon *daemon, struct error *error);

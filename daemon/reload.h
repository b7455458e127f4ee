/* Taking up a config: at the start, for --check-config, and again on SIGHUP. */
#pragma once

#include "config/config.h"

struct daemon;

/* Also checks what config/ cannot, as that may not use hal/ or uplink/. */
MUST_CHECK bool reload_read_config(struct config *config, const char *path, struct error *error);

/* The secrets and certificates. The daemon starts without them, since monitoring matters more. */
MUST_CHECK bool reload_check_files(const struct config *config, struct error *error);

/* Restarts only the parts whose settings changed. If the file is bad, nothing changes. */
void reload(struct daemon *daemon);

/* Reads breathd.yaml. */
#pragma once

#include "config/config.h"

/* Reads and checks a file over the defaults. Errors name the file, the line and what is allowed. */
MUST_CHECK bool config_load(struct config *config, const char *path, struct error *error);

/* The same for a file's bytes, in any usual encoding. `path` names it, and anchors relative paths.
 */
MUST_CHECK bool config_parse(struct config *config, const char *path, const void *bytes,
                             size_t size, struct error *error);

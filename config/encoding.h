/* A config file's bytes as the plain UTF-8 that libyaml needs. Private to config/. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Release with free(). NULL on failure, with an error that starts with its line. */
MUST_CHECK char *encoding_to_yaml(const char *bytes, size_t size, size_t *length,
                                  struct error *error);

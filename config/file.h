/* A config file's bytes, to and from the disk. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Start with all zero. */
struct config_file {
    char *bytes; /* with a NUL after the last */
    size_t size;
};

void config_file_finish(struct config_file *file);

/* A file past the limit is cut one byte after it, for schema_read() to refuse. */
MUST_CHECK bool config_file_read(struct config_file *file, const char *path, struct error *error);

/* Turns any usual encoding into UTF-8. An error starts with its line. */
MUST_CHECK bool config_file_decode(struct config_file *file, struct error *error);

/*
 * Replaces the file in one step, so that a power cut leaves the old or the new. It keeps its owner
 * and mode, and a link to it stays a link. A new file is for its owner alone.
 */
MUST_CHECK bool config_file_write(const struct config_file *file, const char *path,
                                  struct error *error);

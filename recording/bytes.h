/* Where a stream's bytes come from: a file, a pipe, a member of a zip archive, or gzip on these. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"

/* An implementation has this as its first member. Its errors give the cause without the place. */
struct bytes {
    /* How many it has read: 0 at the end, and -1 on failure. */
    ssize_t (*read)(struct bytes *bytes, char *to, size_t size, struct error *error);
    void (*close)(struct bytes *bytes);
    double progress; /* the share that has been read, or NAN for a pipe */
};

/* "-" is standard input. NULL on failure. */
MUST_CHECK struct bytes *bytes_open(const char *path, struct error *error);

/* Whether these first bytes of a file are gzip's. */
bool bytes_are_gzip(const char *start, size_t size);

/* Takes `packed` over, and unpacks it. `start` is what has been read of it already. */
MUST_CHECK struct bytes *bytes_gunzip(struct bytes *packed, const char *start, size_t size);

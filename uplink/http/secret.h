/* Secrets in files and systemd credentials. A `source` is a path, or "credential:NAME". */
#pragma once

#include <limits.h>

#include "base/error.h"

enum {
    SECRET_MAX_BYTES = 8192 /* the longest header that common servers take */
};

struct secret {
    char text[SECRET_MAX_BYTES + 1];
};

struct secret_path {
    char text[PATH_MAX];
};

/* Whether it is an absolute path or a credential's name, rather than, say, the secret itself. */
bool secret_source_is_valid(const char *source);

struct secret_path secret_path(const char *source);

/* Whether it is a regular file that this process may read. */
MUST_CHECK bool secret_check_readable(const char *source, struct error *error);

/* The file's one line, without the space around it. */
MUST_CHECK bool secret_read(const char *source, struct secret *secret, struct error *error);

/* Likewise, for a token that goes into a header as it is. */
MUST_CHECK bool secret_read_token(const char *source, struct secret *token, struct error *error);

/* One word of visible ASCII, which cannot break out of a header. */
bool secret_is_token(const char *text);

void secret_wipe(struct secret *secret);

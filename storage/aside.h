/*
 * Setting a damaged database aside. A link beside the database names the damaged file until its
 * rows are salvaged and the alert is stored, so that a crash on the way is not forgotten.
 */
#pragma once

#include <limits.h>
#include <stdint.h>

#include "base/error.h"

/* What the name of a file that was set aside has after the database's own. */
#define ASIDE_MARK ".damaged-"

/* Makes the link, and renames a database that is not open, with its log. `aside` gets the name. */
MUST_CHECK bool aside_begin(const char *path, int64_t now_s, char aside[PATH_MAX],
                            struct error *error);

/* If the link is there: completes the renaming, sets `aside` and is true. */
bool aside_resume(const char *path, char aside[PATH_MAX]);

/* Removes the link. */
void aside_finish(const char *path);

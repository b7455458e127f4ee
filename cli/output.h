/* A new file for results that may hold a patient's data. */
#pragma once

#include "base/error.h"

/* Only its owner can read it. "-" is stdout. Unless `replace`, a file that exists is an error. */
MUST_CHECK FILE *output_open(const char *path, bool replace, struct error *error);

/* False if anything written to it was lost. */
MUST_CHECK bool output_close(FILE *file, const char *path, struct error *error);

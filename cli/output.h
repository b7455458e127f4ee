/* Files for results, which may hold a patient's data and must not replace their recording. */
#pragma once

#include "cli/options.h"

/* Only its owner can read it. "-" is stdout. Unless `replace`, a file that exists is an error. */
MUST_CHECK FILE *output_open(const char *path, bool replace, struct error *error);

/* False if anything written to it was lost. */
MUST_CHECK bool output_close(FILE *file, const char *path, struct error *error);

/* Fails if `output`, which may be NULL, is one of the files named in `inputs`. */
MUST_CHECK bool overwrite_check(const char *output, const struct operands *inputs,
                                struct error *error);

/* Whether both paths lead to one ordinary file. */
bool overwrite_is_same_file(const char *path, const char *other_path);

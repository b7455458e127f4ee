/* Keeps a slip of the keyboard from writing results over the recording that they came from. */
#pragma once

#include "cli/options.h"

/* Fails if `output`, which may be NULL, is one of the files named in `inputs`. */
MUST_CHECK bool overwrite_check(const char *output, const struct operands *inputs,
                                struct error *error);

/* Whether both paths lead to one ordinary file. */
bool overwrite_is_same_file(const char *path, const char *other_path);

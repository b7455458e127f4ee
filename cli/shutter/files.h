/* Shutter trials from a recording. */
#pragma once

#include "cli/input.h"
#include "cli/shutter/trials.h"

/* Adds the file's trials. Having none is an error. `path` must outlive them. */
MUST_CHECK bool shutter_files_read(const char *path, const struct input_options *options,
                                   const struct shutter_settings *settings,
                                   struct shutter_trials *trials, struct error *error);

/* The command line of breathctl shutter. */
#pragma once

#include "cli/input.h"
#include "cli/shutter/guide.h"

struct shutter_request {
    struct operands files;
    struct input_options input;
    bool live, simulate;
    struct guide_plan plan; /* its settings serve for files too */
    struct rig_options rig;
    const char *config;
    bool save, compare;
    const char *plot;
    int format;
};

/* What it gives is complete and does not contradict itself. It points into argv. */
MUST_CHECK bool shutter_request_parse(struct shutter_request *request,
                                      const struct command *command, int argc, char **argv,
                                      struct error *error);

/* Command-line options, from a table that also writes --help. */
#pragma once

#include "cli/command.h"

enum {
    OPTION_MAX_REPEATS = 32
};

/* The values of an option that may be given several times. They point into argv. */
struct option_list {
    const char *values[OPTION_MAX_REPEATS];
    size_t count;
};

/* Set exactly one destination. It is left alone unless the option is given. */
struct cli_option {
    const char *name;  /* without the dashes; NULL ends the table */
    const char *value; /* as --help shows it: "SECONDS". Not for flags and choices. */
    const char *help;

    bool *flag;
    const char **text;
    struct option_list *list;
    double *number; /* from min to max */
    int *integer;   /* from min to max */
    int *choice;    /* the place in `choices` */

    double min, max;
    const char *const *choices; /* NULL-terminated */
};

/* The words that are not options. They point into argv. */
struct operands {
    int min, max; /* set by the caller */
    int count;
    char **words;
};

/*
 * Takes --name VALUE and --name=VALUE, anywhere; "--" ends the options. With NULL for `operands`
 * none are allowed. On --help it prints and exits. When it fails, return STATUS_USAGE.
 */
MUST_CHECK bool options_parse(const struct command *command, const struct cli_option *options,
                              int argc, char **argv, struct operands *operands,
                              struct error *error);

/* Decides which of a recording's channels plays which role, and in what unit. */
#pragma once

#include "recording/reader.h"

struct assignment {
    /* Set by the caller. */
    const struct recording_info *info;
    const struct recording_options *options;
    const struct channel_role *roles;

    struct selection selection;
    struct recording_channel chosen[BLOCK_MAX_CHANNELS]; /* with the user's unit, if given */
    bool by_unit[BLOCK_MAX_CHANNELS];                    /* nothing but its unit spoke for it */
};

/* By the user's options, then by label, then by unit. A role may stay empty. */
MUST_CHECK bool roles_match(struct assignment *assignment, struct error *error);

/* Fills what is left with a lone channel, or with unlabelled ones in their order. */
void roles_fill_by_position(struct assignment *assignment, bool labelled);

/* Fails, with the channels to choose from, if a role that is not optional is empty. */
MUST_CHECK bool roles_check_filled(const struct assignment *assignment, struct error *error);

/* Sets `chosen` and the selection's scales. */
MUST_CHECK bool roles_convert_units(struct assignment *assignment, struct error *error);

/* The role that "ROLE=VALUE" names, with `value` set; or -1, with `value` the whole option. */
int roles_named(const struct assignment *assignment, const char *option, const char **value);

/* Decides which of a recording's channels plays which role, and in what unit. */
#pragma once

#include "recording/description.h"

/* The channels to read, in the order that they take in a block. */
struct selection {
    size_t count;
    int channels[BLOCK_MAX_CHANNELS]; /* places in the info; -1 for an absent one, to fill with 0 */
    double scales[BLOCK_MAX_CHANNELS];                    /* into the caller's unit */
    const struct channel_word *words[BLOCK_MAX_CHANNELS]; /* NULL for a channel of numbers */
    size_t essential;  /* the first this many make a gap where they are unknown; the rest are NAN */
    bool are_readings; /* as the roles say */
};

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

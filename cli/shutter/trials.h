/* The trials of one test, from whatever source. */
#pragma once

#include "base/error.h"
#include "dsp/shutter/trial.h"

enum {
    MAX_TRIALS = 1000
};

/* Start with all zero. */
struct shutter_trials {
    struct shutter_trial *items;
    const char **files; /* where each came from, or NULL */
    size_t count, accepted;
    const char *file; /* where the next comes from; borrowed */
    bool overflowed;  /* there were more than MAX_TRIALS */
};

void shutter_trials_finish(struct shutter_trials *trials);

/* A shutter_handler, for a `context` that is a struct shutter_trials. */
void shutter_trials_add(const struct shutter_trial *trial, void *context);

/* Refuses a sample rate that cannot work, and warns of one that blunts the peak. */
MUST_CHECK bool shutter_check_rate(const char *place, double rate_hz, struct error *error);

/* Measures one trial, or says why it is rejected. */
#pragma once

#include "dsp/shutter/trial.h"

struct shutter_trace;

/*
 * Measures the trial whose pressure is seen to have collapsed at sample `fall`. False if no flow
 * followed, as when the person lets go of the mouthpiece: that is no trial.
 */
bool shutter_trial_measure(const struct shutter_settings *settings,
                           const struct shutter_trace *trace, int fall,
                           struct shutter_trial *trial);

/* A static snake_case word, and what to do differently. Both are NULL for an accepted trial. */
const char *shutter_reason(enum shutter_verdict verdict);
const char *shutter_advice(enum shutter_verdict verdict);

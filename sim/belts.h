/* A simulated chest and abdomen with a beating heart, in two inductance belts. */
#pragma once

#include "base/settings/belts.h"
#include "base/settings/simulator.h"
#include "base/source.h"

/*
 * It gives every enum belts_channel: the posture as its place in enum posture, and the true flow.
 * Of `simulator` it uses the seed, rate, start, days and patient. The settings must be within their
 * ranges. Release with source_close().
 */
MUST_CHECK struct source *belts_simulator_open(const struct simulator_settings *simulator,
                                               const struct belts_simulator_settings *body);

/* The true coefficients, with the readings at the end of expiration for zeros. */
struct belts_coefficients belts_simulator_truth(enum posture posture);

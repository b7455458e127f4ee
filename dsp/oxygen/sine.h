/*
 * Pure sines, which neither people nor sieve beds make. One is a bench generator's, or a
 * compressor's tone that slow sampling has folded down among the rates of breathing.
 */
#pragma once

#include "dsp/oxygen/ticks.h"

/* Whether the slope holds a sine of that frequency, of constant size and with no overtone. */
bool sine_is_steady(double hz, const float *slope, int count);

/* Whether the end of the slope is a sine of about that frequency, and next to nothing else. */
bool sine_is_all(double hz, struct past slope);

void sine_remove(double hz, float *slope, int count);

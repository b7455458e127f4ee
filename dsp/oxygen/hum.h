/*
 * Slow sampling can fold the compressor's tone right down among the rates of breathing. It is still
 * a pure sine of constant size and pitch, which no breathing is.
 */
#pragma once

#include "dsp/oxygen/comb.h"

/* The pitch of the hum in `slope`, or 0. The machine's cycle must be out. Overwrites the comb. */
double hum_find_hz(struct comb *comb, struct past slope);

void hum_remove(double hum_hz, float *slope, int count);

/* The fine grain of a phase's slope, which tells coughs, speech and noise from quiet breathing. */
#pragma once

#include <stdbool.h>

/* The mean size of the second difference. Speech raises it several times. */
double texture_roughness(const float *slope, int count);

/* The RMS of white noise in the signal that has this slope. A few sharp edges do not raise it. */
double texture_noise(const float *slope, int count);

/*
 * The roughest stretch of `span` ticks over an ordinary one; at least 1. With a span of a breath or
 * more, sharp edges that come with every breath cancel out.
 */
double texture_burst(const float *slope, int count, double span);

/* Whether the slope is white noise, which would integrate into a pressure of `size_pa`. */
bool texture_is_hiss(const float *slope, int count, double size_pa);

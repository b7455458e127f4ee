/* The heart rate, from the slight ripple that each beat leaves in the belts. */
#pragma once

#include "dsp/belts/breaths.h"
#include "dsp/belts/spectrum.h"

/*
 * NAN unless there is a heartbeat that cannot be a harmonic of the breathing. `swing` is that of a
 * usual breath, and `fft` has SPECTRUM_POINTS.
 */
double heart_rate_bpm(const struct stretch *stretch, const struct belts_breaths *breaths,
                      double swing, kiss_fftr_cfg fft);

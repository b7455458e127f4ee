/* The breaths of one phase, their rate, and how far to trust it. */
#pragma once

#include "dsp/oxygen/vote.h"
#include "dsp/oxygen/wave.h"

struct breaths {
    struct curve curve; /* in which they were found */
    struct train train;
    double rate_bpm;     /* NAN with too few */
    double amplitude_pa; /* of a typical one; 0 without any */
    double size_pa;      /* of the unsmoothed pressure: see wave_size() */
    double roughness;    /* see texture.h */
    bool hiss;           /* noise would explain all of the phase */
    /* Each is 0 for a perfect phase, and 1 where its rate can no longer be trusted. */
    double irregularity, disturbance, pause;

    /* Working space, too large for the stack. */
    struct vote vote;
    struct ladder ladder[MAX_WAVE_TICKS];
};

/* `slope` is the phase, after up to LEAD_TICKS of what came before. */
void breaths_find(struct breaths *breaths, const struct oxygen_settings *settings,
                  struct past slope);

/* Puts a ratio on that scale: 0 where it is 1, and 1 at its limit. */
static inline double breaths_excess(double ratio, double limit)
{
    return (ratio - 1) / (limit - 1);
}

/* What is analysed at the end of a phase. */
#pragma once

#include "dsp/belts/results.h"

enum {
    PHASE_TICKS = BELTS_PHASE_S * BELTS_TICK_HZ,
    MAX_STRETCH_TICKS = 2 * PHASE_TICKS,
    TICKS_PER_MINUTE = 60 * BELTS_TICK_HZ,
};

/* Unbroken ticks in one posture: most of the phase, after up to a phase of what came before. */
struct stretch {
    float volume[MAX_STRETCH_TICKS];
    float abdomen[MAX_STRETCH_TICKS]; /* its part of the volume */
    int count;
    int lead; /* how many of them precede the phase */
};

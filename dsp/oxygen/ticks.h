/*
 * Whatever the sensor and its rate, the analysis works on ticks: the slope of the pressure, ten
 * times a second. An offset or a step in the pressure leaves no lasting trace in its slope.
 */
#pragma once

#include "base/settings/oxygen.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TICK_HZ = 10, /* ten ticks to the fastest breath */
    MAX_PHASE_TICKS = OXYGEN_MAX_PHASE_S * TICK_HZ,
    LEAD_TICKS = 15 * TICK_HZ, /* analysed before each phase: one breath at the slowest rate */
    MAX_WAVE_TICKS = LEAD_TICKS + MAX_PHASE_TICKS,
    HISTORY_TICKS = 4096, /* nearly seven minutes, and a length that suits the FFT */
    FLOW_AHEAD_TICKS = 2, /* of flow that are read after the pressure, in case the flow is late */
};

/* The latest ticks, in Pa/s: from now[-count] to now[-1]. */
struct past {
    const float *now;
    int count;
};

/* Samples, each weighted by how near it is to a tick. */
struct tick_sum {
    double sum, weight;
};

struct ticks {
    bool direct;
    double step; /* ticks from one sample to the next */
    int per_phase;

    struct tick_sum open, next;
    double level; /* of the last tick that had samples */
    bool unbroken;

    int filled;                                    /* ticks of the current phase */
    int missing;                                   /* those of them without samples */
    float slope[FLOW_AHEAD_TICKS + HISTORY_TICKS]; /* ends with the current phase */
};

void ticks_init(struct ticks *ticks, const struct oxygen_settings *settings, double sample_rate_hz);

/*
 * Takes samples until the phase is full, and returns how many. `at` is the time of the first, in
 * ticks from the start of the phase. Any time skipped before it is missing.
 */
size_t ticks_add(struct ticks *ticks, double at, const float *samples, size_t count);

void ticks_start_phase(struct ticks *ticks);

/* The end of the current phase, once that is full. */
static inline const float *ticks_now(const struct ticks *ticks)
{
    return ticks->slope + FLOW_AHEAD_TICKS + HISTORY_TICKS;
}

static inline int ticks_within_history(int count)
{
    return count < HISTORY_TICKS ? count : HISTORY_TICKS;
}

static inline bool ticks_full(const struct ticks *ticks)
{
    return ticks->filled == ticks->per_phase;
}

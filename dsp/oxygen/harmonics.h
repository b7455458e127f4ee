/* One period of a wave as its harmonics, and back. The period need not be a whole number of ticks.
 */
#pragma once

#include <complex.h>
#include <kiss_fftr.h>

enum {
    HARMONICS_MAX_POINTS = 512,
    HARMONICS_MAX = HARMONICS_MAX_POINTS / 2,
    HARMONICS_SIZES = 3, /* of transform, each half the last: short periods take less work */
};

/* Harmonic k adds 2 Re(at[k] exp(2 pi i k x)) to the wave, as x goes from 0 to 1. at[0] is unused.
 */
struct harmonics {
    float complex at[HARMONICS_MAX];
};

/* One period, evenly sampled. It goes on for a few points at both ends, for interpolation. */
struct period_table {
    int points;
    float values[HARMONICS_MAX_POINTS + 3]; /* the period starts at values[1] */
};

struct transforms {
    kiss_fftr_cfg forward[HARMONICS_SIZES], inverse[HARMONICS_SIZES];
};

void transforms_init(struct transforms *transforms);
void transforms_finish(struct transforms *transforms);

/*
 * The harmonics below `count` of the period that starts at wave[start]. It reads one tick before
 * the period and two after.
 */
void harmonics_measure(const struct transforms *transforms, const float *wave, double start,
                       double period_ticks, int count, struct harmonics *harmonics);

void harmonics_tabulate(const struct transforms *transforms, const struct harmonics *harmonics,
                        int count, struct period_table *table);

/* Moves the wave later by a share of its period. */
void harmonics_delay(struct harmonics *harmonics, int count, double share);

/* The wave at x, from 0 to 1. */
float period_table_at(const struct period_table *table, float x);

static inline float harmonic_power(float complex harmonic)
{
    return crealf(harmonic) * crealf(harmonic) + cimagf(harmonic) * cimagf(harmonic);
}

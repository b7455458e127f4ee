/*
 * Follows a machine's cycle of two turns, one for each sieve bed. Its shape is a long average. Its
 * timing, pace and size may move only as a machine's do, so that it cannot follow the breathing.
 */
#pragma once

#include "dsp/oxygen/harmonics.h"
#include "dsp/oxygen/ticks.h"

enum {
    CYCLE_MIN_TICKS = 58,  /* turns of 3 s */
    CYCLE_MAX_TICKS = 410, /* to 20 s, and a little beyond both */
    CYCLE_KEPT = 16,       /* of the latest cycles */
};

/* A cycle as it was in the signal, with whatever else was there. */
struct seen_cycle {
    double start; /* in ticks from now, so negative */
    struct harmonics harmonics;
};

/* A Kalman filter's estimate of when the next cycle starts and how long it lasts, in ticks. */
struct timing {
    double start, period;
    double start_variance, covariance, period_variance;
};

struct cycle {
    const struct transforms *transforms;
    int count;        /* of harmonics that the ticks can hold */
    int fitted_count; /* of those that are steady enough to tell timing and size */

    struct harmonics shape;     /* the mean of the cycles seen, each divided by its gain */
    double shape_weight;        /* the sum of their weights */
    float noise[HARMONICS_MAX]; /* each harmonic's usual share of the power beside the machine */

    struct timing timing;
    double gain,
        gain_variance; /* the size over that of the shape; 0 while the machine is unheard */

    struct seen_cycle seen[CYCLE_KEPT]; /* a ring */
    int seen_count;                     /* since the last restart */
};

/* How many harmonics the ticks of such a cycle can hold. */
static inline int cycle_harmonics(double period_ticks)
{
    return (int)(period_ticks / 2);
}

/* Starts with no shape and no gain. The transforms must outlive the cycle. */
void cycle_init(struct cycle *cycle, const struct transforms *transforms, double period_ticks);

/* Learns the shape from all of `slope`, which must hold a few cycles. */
void cycle_learn(struct cycle *cycle, struct past slope);

/* Takes in the cycles that ended in the `ticks` that have gone by. */
void cycle_follow(struct cycle *cycle, const float *now, int ticks);

/* Follows again from a cycle that starts at `start`, in ticks from now, with another gain. */
void cycle_restart(struct cycle *cycle, const float *now, double start, double gain);

/* The latest is 0. `age` must be under CYCLE_KEPT and seen_count. */
const struct seen_cycle *cycle_seen(const struct cycle *cycle, int age);

/* The RMS of the pressure that a slope of these harmonics makes. */
double cycle_pressure_pa(const struct cycle *cycle, const struct harmonics *harmonics);

/* The machine's own slope over the last `count` ticks. */
void cycle_render(const struct cycle *cycle, int count, float *own);

/*
 * A repeating cycle of any shape: when each turn of it began, and the mean shape of the even turns
 * and of the odd ones, since a concentrator's two sieve beds are never quite alike.
 */
#pragma once

#include "dsp/oxygen/ticks.h"

enum {
    CYCLE_MIN_TICKS = 29, /* machines switch every 3 to 20 s */
    CYCLE_MAX_TICKS = 205,
    CYCLE_MARGIN = 8, /* ticks of shape beyond either end of a turn, for timing jitter */
    CYCLE_SHAPE_TICKS = CYCLE_MAX_TICKS + 2 * CYCLE_MARGIN + 4,
    CYCLE_MAX_TURNS = 2 * HISTORY_TICKS / CYCLE_MIN_TICKS,
};

struct turn {
    double at;    /* in ticks from now, so negative */
    int bed;      /* 0 or 1 */
    float misfit; /* mean square of what the shape leaves unexplained */
};

struct cycle {
    double period_ticks;
    int length;                         /* of the shapes, margins included */
    float shape[2][CYCLE_SHAPE_TICKS];  /* in Pa/s */
    struct turn turns[CYCLE_MAX_TURNS]; /* oldest first; the last is still under way */
    int count;
    double unlike;
    float whitener[5];
    float noise;
    double lean, lean_error;
};

/* How large the cycle is in the signal, relative to its learnt shape. */
struct fit {
    double gain, error;
};

/* Learns the cycle of about that period, which must fit into the past at least four times. */
void cycle_learn(struct cycle *cycle, struct past slope, double period_ticks);

/* Times the turns in the `ticks` that have gone by, and checks them against the shape. */
struct fit cycle_follow(struct cycle *cycle, struct past slope, int ticks);

/* Averages the shapes and the period afresh. */
void cycle_refresh(struct cycle *cycle, struct past slope);

/* Writes the cycle's part of the last `count` ticks. */
void cycle_render(const struct cycle *cycle, float *slope, int count);

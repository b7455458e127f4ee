/* What the pressure does in one turn of each sieve bed. Nothing is assumed about its form. */
#pragma once

#include "dsp/oxygen/ticks.h"

enum {
    TURN_MIN_TICKS = 29, /* machines switch every 3 to 20 s */
    TURN_MAX_TICKS = 205,
    SHAPE_MARGIN = 8, /* ticks beyond either end of a turn, for timing jitter */
    SHAPE_MAX_TICKS = TURN_MAX_TICKS + 2 * SHAPE_MARGIN,
    MAX_TURNS = 2 * HISTORY_TICKS / TURN_MIN_TICKS,
};

/* From one switch of the beds to the next. */
struct turn {
    double at;    /* in ticks from now, so negative */
    int bed;      /* 0 or 1 */
    float misfit; /* roughness of what the shape leaves unexplained; INFINITY if unknown */
};

struct shape {
    int length; /* margins included */
    float slope[2][SHAPE_MAX_TICKS];
    double lean, lean_error; /* the first bed is 1 + lean times their mean size */
    double difference;       /* power of what else they differ in, over that of what they share */
};

/* The places from `from` up to `to` in a shape. */
struct part {
    int from, to;
};

/* Copies as much of the turn at `at` as the past holds, to the places that it has in the shape. */
struct part shape_read_turn(const struct shape *shape, struct past slope, double at, float *out);

/* The mean of the turns, without what the patient has left in it. At least three are needed. */
void shape_average(struct shape *shape, struct past slope, const struct turn *turns, int count,
                   double period_ticks);

/* Mixes in a `share` of an older shape. */
void shape_blend(struct shape *shape, const struct shape *old, float share);

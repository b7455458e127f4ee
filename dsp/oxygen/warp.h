/* Follows a shape whose turns vary in length, by stretching it until it fits the signal. */
#pragma once

#include "dsp/oxygen/harmonics.h"
#include "dsp/oxygen/ticks.h"

enum {
    WARP_MAX_TICKS = MAX_WAVE_TICKS,
    WARP_PIECES = 8, /* in a cycle, each with a timing of its own */
    /* A table has under three points to a tick, and a piece is rounded to whole ticks. */
    WARP_MAX_COSTS = 3 * WARP_PIECES * WARP_MAX_TICKS,
};

/* A machine's slope over two turns. */
struct pattern {
    struct period_table table;
    double period_ticks;
    double jitter; /* the standard deviation of a turn's length, as a share of it */
};

/* Both arrays begin with the first tick of the slope that was fitted. */
struct warp {
    int count;
    float cycles[WARP_MAX_TICKS]; /* how far the pattern has come; from 0 up, and not wrapped */
    float own[WARP_MAX_TICKS];    /* the pattern's slope there */

    float costs[WARP_MAX_COSTS]; /* working space */
};

/* `slope` must be free of the sensor's offset. */
void warp_fit(struct warp *warp, const struct pattern *pattern, struct past slope);

/* The factor by which `own` fits the slope best. */
double warp_gain(const struct warp *warp, struct past slope);

/* The size of the pressure that `own` leaves with that gain, as a share of its own size. */
double warp_left(const struct warp *warp, struct past slope, double gain);

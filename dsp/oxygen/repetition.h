/* Looks for one shape that fills two minutes of signal turn after turn, whatever its timing. */
#pragma once

#include "dsp/oxygen/peaks.h"
#include "dsp/oxygen/warp.h"

enum {
    REPETITION_TICKS = 120 * TICK_HZ, /* six of the slowest turns */
};

struct repetition {
    struct harmonics shape; /* of the slope over two turns */
    double period_ticks;    /* of both */
    int turns;
    /* The standard deviations of a turn's length and of its size, as shares of them. */
    double jitter, size_variation;
    double left; /* what the shape leaves once it is stretched, as a share of its size */
};

/* Working space, too large for the stack. */
struct repetition_search {
    struct curve curve;
    struct train edges;
    struct warp warp;
};

/*
 * In the REPETITION_TICKS of slope before `now`. A `tolerance` over 1 widens every limit by that
 * factor. The pulses of a demand valve are no such shape, and neither is an exact sine.
 */
bool repetition_find(struct repetition_search *search, const struct transforms *transforms,
                     const float *now, double tolerance, struct repetition *found);

/* Follows a known machine whose turns vary in length, one turn after another. */
#pragma once

#include "dsp/oxygen/warp.h"

enum {
    UNEVEN_MIN_TICKS = 60 * TICK_HZ, /* that are fitted, once there are so many */
};

struct uneven {
    struct harmonics shape; /* of the slope over two turns */
    double period_ticks;
    double jitter;     /* as in struct pattern; 0 if no such machine is known */
    double usual_gain; /* the size over that of the shape, when the machine was last alone */
    double gain;       /* in the last phase; 0 if it was not heard */
    float own[WARP_MAX_TICKS]; /* its slope with a gain of 1; the end is now */
};

/* `slope` is the last phase of `ticks` and what came before. `warp` is working space. */
void uneven_follow(struct uneven *uneven, const struct transforms *transforms, struct warp *warp,
                   struct past slope, int ticks);

/* The machine's own slope over the last `count` ticks of those that were followed. */
void uneven_render(const struct uneven *uneven, int count, float *own);

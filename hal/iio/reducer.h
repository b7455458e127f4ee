/*
 * Averages fast readings of one device down to a slower rate. Each reading is shared between the
 * two slow points on either side of it. That triangular kernel has a double null at every multiple
 * of the slow rate, which is just what would fold down to the pace of breathing.
 */
#pragma once

#include "hal/iio/grid.h"

struct reducer_sum {
    double sums[BLOCK_MAX_CHANNELS], weight;
    bool clipped;
};

/* Fill in the first group and leave the rest zero. */
struct reducer {
    double period_s;
    size_t factor; /* fast readings in that period */
    size_t channels;

    bool started;
    double point_s; /* the slow point that `open` is for */
    struct reducer_sum open, next;
    bool after_gap;
};

/*
 * Takes a fast reading. True if it has completed a slow one, which then replaces it. Readings that
 * are lost make a gap only when a whole period has none.
 */
bool reducer_add(struct reducer *reducer, struct iio_reading *reading);

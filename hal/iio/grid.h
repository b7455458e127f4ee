/*
 * Puts the readings of several devices on one even grid of time. So a device whose clock is off
 * cannot bias a rate, and channels of different devices stay in step for years.
 */
#pragma once

#include <stdint.h>

#include "base/block.h"

struct iio_reading {
    double time_s;
    double values[BLOCK_MAX_CHANNELS];
    bool after_gap;
    bool clipped;
};

/* Fill in the first group and leave the rest zero. */
struct grid {
    double period_s;
    size_t devices, channels;
    struct {
        size_t device, value;
    } from[BLOCK_MAX_CHANNELS]; /* where each channel is found */

    struct {
        bool started;
        struct iio_reading before, after;
    } tracks[BLOCK_MAX_CHANNELS];
    bool started, gap;
    double origin_s;
    uint64_t next; /* the point to fill */
};

/* The device whose next reading is needed, or -1 when the grid can step. */
int grid_needs(const struct grid *grid);
void grid_add(struct grid *grid, size_t device, const struct iio_reading *reading);

/* Adds a sample to the block, or passes a gap. False if the block has to end here. */
bool grid_step(struct grid *grid, struct block *block);

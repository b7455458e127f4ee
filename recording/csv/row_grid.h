/* Puts timestamped rows onto evenly spaced times, as blocks need them. */
#pragma once

#include "recording/csv/spacing.h"
#include "recording/roles.h"

struct grid_row {
    double stamp_s; /* never less than that of the row before; NAN makes the row a gap */
    double values[BLOCK_MAX_CHANNELS];
};

struct row_grid {
    struct spacing spacing; /* in seconds */
    const struct selection *selection;

    bool running;   /* the last row had all its values */
    double start_s; /* of this unbroken run */
    double next;    /* the run's next sample, counted from 0 */
    double stamp_s; /* of the last row */
    double row_s;   /* when it was really taken, as far as can be told */
    double values[BLOCK_MAX_CHANNELS];
};

/* The selection must outlive it. The first row's stamp must be 0. */
void row_grid_init(struct row_grid *grid, struct spacing spacing,
                   const struct selection *selection);

/*
 * Adds to a block, which starts with a count of 0. Returns how many rows it has used up; if that is
 * not all of them, the block is finished. Rows that keep the pace, give or take its slack, are
 * passed on as they are. Others are interpolated, so that time never drifts.
 */
size_t row_grid_fill(struct row_grid *grid, const struct grid_row *rows, size_t count,
                     struct block *block);

#include "hal/iio/grid.h"

#include <math.h>

/* A reading this near a point is taken as it is: interpolating for jitter would only blur it. */
static const double NEAR_PERIODS = 0.1;

static double point_s(const struct grid *grid)
{
    return grid->origin_s + (double)grid->next * grid->period_s;
}

static double near_s(const struct grid *grid)
{
    return NEAR_PERIODS * grid->period_s;
}

int grid_needs(const struct grid *grid)
{
    for (size_t d = 0; d < grid->devices; d++)
        if (!grid->tracks[d].started ||
            (grid->started && grid->tracks[d].after.time_s < point_s(grid) - near_s(grid)))
            return (int)d;
    return -1;
}

void grid_add(struct grid *grid, size_t device, const struct iio_reading *reading)
{
    /* A gap must be marked even if a faster device, or a clock set back, hides it between points.
     */
    if (grid->next > 0 && reading->after_gap)
        grid->gap = true;
    grid->tracks[device].before = grid->tracks[device].after;
    grid->tracks[device].after = *reading;
    grid->tracks[device].started = true;
}

static void start(struct grid *grid)
{
    grid->started = true;
    grid->origin_s = grid->tracks[0].after.time_s;
    for (size_t d = 1; d < grid->devices; d++)
        grid->origin_s = fmax(grid->origin_s, grid->tracks[d].after.time_s);
}

static bool pass_gap(struct grid *grid)
{
    for (size_t d = 0; d < grid->devices; d++) {
        const struct iio_reading *after = &grid->tracks[d].after;
        double ahead_s = after->time_s - near_s(grid) - point_s(grid);
        if (after->after_gap && ahead_s > 0) {
            grid->next += (uint64_t)ceil(ahead_s / grid->period_s);
            grid->gap = true;
            return true;
        }
    }
    return false;
}

static double value_of(const struct grid *grid, size_t channel, bool *clipped)
{
    const struct iio_reading *before = &grid->tracks[grid->from[channel].device].before;
    const struct iio_reading *after = &grid->tracks[grid->from[channel].device].after;
    size_t i = grid->from[channel].value;
    double ahead_s = after->time_s - point_s(grid);
    *clipped |= after->clipped;
    if (ahead_s <= near_s(grid))
        return after->values[i];
    *clipped |= before->clipped;
    double share = ahead_s / (after->time_s - before->time_s);
    return after->values[i] + share * (before->values[i] - after->values[i]);
}

bool grid_step(struct grid *grid, struct block *block)
{
    if (!grid->started) {
        start(grid);
        return true;
    }
    if (pass_gap(grid))
        return block->count == 0;
    if (grid->gap && block->count > 0)
        return false;
    if (block->count == 0) {
        block->start_s = (double)grid->next * grid->period_s;
        block->gap_before = grid->gap;
        block->clipped = false;
        grid->gap = false;
    }
    for (size_t c = 0; c < grid->channels; c++)
        block->samples[c][block->count] = (float)value_of(grid, c, &block->clipped);
    grid->next++;
    return ++block->count < BLOCK_MAX_SAMPLES;
}

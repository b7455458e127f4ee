#include "recording/csv/row_grid.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "recording/reader.h"

/* As a share of the period: above the rounding of a Unix time at 20 kHz, and too little to matter.
 */
static const double ON_TIME = 0.02;

void row_grid_init(struct row_grid *grid, struct spacing spacing, const struct selection *selection)
{
    *grid = (struct row_grid){spacing, selection, .stamp_s = -INFINITY, .row_s = -INFINITY};
}

static double next_s(const struct row_grid *grid)
{
    return grid->start_s + grid->next * grid->spacing.period;
}

/* Loggers write these where they have no value. */
static bool is_missing_code(double value)
{
    return value <= -999 && (value == -999 || value == -999.9 || value == -9999 || value == -99999);
}

/* The short cut for rows that are just where they should be, which is nearly all of them. */
static size_t pass_on(struct row_grid *grid, const struct grid_row *rows, size_t count,
                      struct block *block)
{
    const struct spacing spacing = grid->spacing;
    double due_s = next_s(grid);
    double stamp_s = grid->stamp_s;
    double allowed_s = spacing.slack + ON_TIME * spacing.period;
    if (fabs(grid->row_s + spacing.period - due_s) > ON_TIME * spacing.period)
        return 0;
    if (count > BLOCK_MAX_SAMPLES - block->count)
        count = BLOCK_MAX_SAMPLES - block->count;
    size_t good = 0;
    for (; good < count; good++) {
        if (!(fabs(rows[good].stamp_s - due_s) <= allowed_s) ||
            rows[good].stamp_s - stamp_s > spacing.longest)
            break;
        stamp_s = rows[good].stamp_s;
        due_s += spacing.period;
    }
    for (size_t c = 0; c < grid->selection->count; c++) {
        float *samples = block->samples[c] + block->count;
        double scale = grid->selection->scales[c];
        size_t i = 0;
        for (; i < good && reader_can_pass(rows[i].values[c] * scale) &&
               !is_missing_code(rows[i].values[c]);
             i++)
            samples[i] = (float)(rows[i].values[c] * scale);
        good = i;
    }
    if (good > 0) {
        block->count += good;
        grid->next += (double)good;
        grid->row_s = next_s(grid) - spacing.period;
        grid->stamp_s = rows[good - 1].stamp_s;
        memcpy(grid->values, rows[good - 1].values, sizeof grid->values);
    }
    return good;
}

static bool is_whole(const struct row_grid *grid, const struct grid_row *row)
{
    bool whole = !isnan(row->stamp_s);
    for (size_t c = 0; c < grid->selection->essential && !grid->selection->are_readings; c++)
        whole &= reader_can_pass(row->values[c] * grid->selection->scales[c]);
    return whole;
}

/* Adds the samples that are due by `row_s`. False if the block is full first. */
static bool interpolate(struct row_grid *grid, const double *values, double row_s,
                        struct block *block)
{
    double near_s = ON_TIME * grid->spacing.period;
    while (next_s(grid) <= row_s + near_s) {
        double due_s = next_s(grid);
        if (block->count == BLOCK_MAX_SAMPLES)
            return false;
        if (block->count == 0) {
            block->start_s = due_s;
            block->gap_before = grid->next == 0 && due_s > 0;
        }
        double back = due_s < row_s - near_s ? (row_s - due_s) / (row_s - grid->row_s) : 0;
        for (size_t c = 0; c < grid->selection->count; c++) {
            double value = back > 0 ? values[c] + back * (grid->values[c] - values[c]) : values[c];
            if (grid->selection->are_readings)
                value = back > 0.5 ? grid->values[c] : values[c];
            value *= grid->selection->scales[c];
            block->samples[c][block->count] = reader_can_pass(value) ? (float)value : NAN;
        }
        block->count++;
        grid->next++;
    }
    return true;
}

/* False if the row must wait for the next block. */
static bool take_row(struct row_grid *grid, const struct grid_row *row, struct block *block)
{
    const struct spacing *spacing = &grid->spacing;
    bool late = row->stamp_s - grid->stamp_s > spacing->longest;
    bool whole = is_whole(grid, row);
    if (late || !whole)
        grid->running = false;
    if (!grid->running && block->count > 0)
        return false;
    if (isnan(row->stamp_s))
        return true;

    double row_s = late ? row->stamp_s
                        : stats_clamp(grid->row_s + spacing->period, row->stamp_s - spacing->slack,
                                      row->stamp_s + spacing->slack);
    row_s = fmax(row_s, grid->row_s);
    if (whole && !grid->running && row_s >= next_s(grid) - ON_TIME * spacing->period) {
        grid->start_s = row_s;
        grid->next = 0;
        grid->running = true;
    }
    if (grid->running && !interpolate(grid, row->values, row_s, block))
        return false;
    grid->stamp_s = row->stamp_s;
    grid->row_s = row_s;
    memcpy(grid->values, row->values, sizeof grid->values);
    return true;
}

size_t row_grid_fill(struct row_grid *grid, const struct grid_row *rows, size_t count,
                     struct block *block)
{
    size_t used = 0;
    while (used < count) {
        if (block->count > 0 && grid->running)
            used += pass_on(grid, rows + used, count - used, block);
        if (used == count)
            break;
        struct grid_row row = rows[used];
        /* A signal of large numbers may pass through a code, but does not jump to it. */
        for (size_t c = 0; c < grid->selection->count; c++)
            if (is_missing_code(row.values[c]) && !(grid->values[c] < row.values[c] / 2))
                row.values[c] = NAN;
        if (!take_row(grid, &row, block))
            break;
        used++;
    }
    return used;
}

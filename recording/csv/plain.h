/* The fast way through a recording's rows: those that hold plain numbers, and end in the buffer. */
#pragma once

#include "recording/csv/row_grid.h"
#include "recording/csv/table.h"

enum {
    PLAIN_MAX_FIELDS = BLOCK_MAX_CHANNELS + 1
};

struct plain_plan {
    size_t count;
    size_t trailing; /* the most cells that may follow the last field */
    struct plain_field {
        size_t skip;   /* cells between the field before and this one */
        size_t offset; /* of its number in a struct grid_row */
        char mark;
    } fields[PLAIN_MAX_FIELDS];
};

/* `time_column` and each of `columns` may be -1, for none. */
void plain_plan_init(struct plain_plan *plan, const struct csv_layout *layout, int time_column,
                     const int *columns, size_t count);

/* Takes up to `most` rows, one a line, and stops before any that needs csv_next(). */
size_t plain_read(const struct plain_plan *plan, struct csv *csv, struct grid_row *rows,
                  size_t most);

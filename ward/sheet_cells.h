/* The text of a spreadsheet as rows of cells. libcsv splits it. */
#pragma once

#include <stddef.h>

#include "base/error.h"

struct cell_row {
    int line; /* on which it starts, from 1 */
    char **cells;
    size_t count; /* up to the last that is not empty, and never 0 */
};

struct cell_rows {
    struct cell_row *rows;
    size_t count;
};

/* Blank rows are left out. On failure `rows` holds those before the fault. */
MUST_CHECK bool cell_rows_read(struct cell_rows *rows, const char *text, char separator,
                               struct error *error);
void cell_rows_finish(struct cell_rows *rows);

/* Empty beyond the end of the row. */
static inline const char *cell_at(const struct cell_row *row, size_t column)
{
    return column < row->count ? row->cells[column] : "";
}

/* Finds a table's header, its row of units and its first row of data. */
#pragma once

#include "recording/csv/columns.h"

enum {
    CSV_SETTLED_ROWS = 3 /* of data in a row; fewer may be a date or a number in a title */
};

/* The layout must have its columns' kinds. It names the columns, and moves `data` below them. */
void csv_take_header(struct csv_layout *layout, struct row *row);

/* Whether the row begins as the table's data do. */
bool csv_row_is_data(const struct csv_layout *layout, const struct row *row);

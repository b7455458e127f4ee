/* What the rows above a table say of it: labels, units and the time between samples. */
#pragma once

#include "recording/csv/columns.h"

/* Fills in what the header has left open. `start` is the top of the file. */
void csv_read_preamble(struct csv_layout *layout, struct cursor start, struct row *row);

/* Whether the row begins with a key, as in "UnitName=". Such a row is never the header. */
bool csv_row_has_key(const struct row *row);

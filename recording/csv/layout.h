/* Works out how a table is written, from its first rows. */
#pragma once

#include "recording/csv/columns.h"
#include "recording/csv/separator.h"

/* Fills a layout that is all zero but for `date_order`. With no table in sight, its width is 0. */
void csv_detect_layout(struct csv_layout *layout, struct cursor start, struct row *row);

/* Whether the text ends in a table that is not the one found, since it begins too far down. */
bool csv_layout_missed_table(const struct csv_layout *layout, struct cursor start, struct row *row);

/* What kind of value a cell holds. */
#pragma once

#include "recording/csv_row.h"

enum column_kind {
    COLUMN_EMPTY,
    COLUMN_TEXT,
    COLUMN_NUMBER,
    COLUMN_DATE,
    COLUMN_TIME, /* a time of day, with or without a date */
    COLUMN_KINDS,
};

enum column_kind cell_kind(struct csv_cell cell);

/* Cuts the unit off a cell such as "12.5 Pa" or "16/min", and returns it. It is empty if none. */
struct csv_cell cell_take_unit(struct csv_cell *cell);

static inline bool kind_is_value(enum column_kind kind)
{
    return kind >= COLUMN_NUMBER;
}

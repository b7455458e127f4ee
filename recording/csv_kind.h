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

enum column_kind cell_kind(struct cell cell);

static inline bool kind_is_value(enum column_kind kind)
{
    return kind >= COLUMN_NUMBER;
}

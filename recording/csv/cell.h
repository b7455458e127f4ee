/* One cell of a table, and the kind of value that it holds. */
#pragma once

#include <stdint.h>

#include "base/cleanup.h"
#include "recording/label.h"

/* Trimmed, and without its quotes. Not terminated, but never followed by a digit. */
struct csv_cell {
    const char *bytes;
    size_t size;
    bool quoted;        /* quotes inside it are still doubled */
    uint8_t label_size; /* of the "flow: " just before it, which the cursor has taken off */
};

enum column_kind {
    COLUMN_EMPTY,
    COLUMN_TEXT,
    COLUMN_NUMBER,
    COLUMN_DATE,
    COLUMN_TIME, /* a time of day, with or without a date */
    COLUMN_KINDS,
};

enum column_kind cell_kind(struct csv_cell cell);

/* Whether the cell is one of the NULL-terminated words, in any letter case. */
bool cell_is_one_of(struct csv_cell cell, const char *const *words);

/* Whether it is empty, or says that the value is unknown or infinite. */
bool cell_is_unknown(struct csv_cell cell);

/* Whether it is the title of a spreadsheet's row of totals. */
bool cell_is_total(struct csv_cell cell);

/* Whether the text of a cell is empty, as under a merged one, or says "ditto". */
bool cell_repeats_above(const char *text);

/* Cuts the unit off a cell such as "12.5 Pa" or "16/min", and returns it. It is empty if none. */
struct csv_cell cell_take_unit(struct csv_cell *cell);

static inline struct label_text cell_label(struct csv_cell cell)
{
    return label_text(cell.bytes, cell.size);
}

static inline bool kind_is_value(enum column_kind kind)
{
    return kind >= COLUMN_NUMBER;
}

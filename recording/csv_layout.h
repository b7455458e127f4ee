/* Works out how a table is written, from its first rows. */
#pragma once

#include "recording/csv_row.h"
#include "recording/label.h"

enum column_kind {
    COLUMN_EMPTY,
    COLUMN_TEXT,
    COLUMN_NUMBER,
    COLUMN_DATE,
    COLUMN_TIME, /* a time of day, with or without a date */
    COLUMN_KINDS,
};

struct csv_column {
    char name[LABEL_SIZE];
    char unit[LABEL_UNIT_SIZE]; /* from its name, or from a row of units */
    bool named;                 /* by the header */
    enum column_kind kind;      /* of most of its first cells */
    char mark;                  /* its decimal mark, or 0 if nothing tells */
};

struct csv_layout {
    struct cursor data; /* at the first row below the header, with the separator */
    bool has_header;
    enum date_order date_order;
    size_t width;
    struct csv_column columns[CSV_MAX_COLUMNS];
};

/* The separator that makes most sense of the rows. `row` is room to work in. */
char csv_detect_separator(struct cursor start, struct row *row);

/* Fills a layout that is all zero but for `date_order`. With no table in sight, its width is 0. */
void csv_detect_layout(struct csv_layout *layout, struct cursor start, struct row *row);

enum column_kind cell_kind(struct cell cell);

static inline bool kind_is_value(enum column_kind kind)
{
    return kind >= COLUMN_NUMBER;
}

enum {
    CSV_SURVEY_ROWS = 400 /* twice the longest preamble that loggers are likely to write */
};

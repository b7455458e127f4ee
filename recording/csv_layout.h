/* Works out how a table is written, from its first rows. */
#pragma once

#include "base/civil.h"
#include "recording/csv_separator.h"
#include "recording/label.h"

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

/* Fills a layout that is all zero but for `date_order`. With no table in sight, its width is 0. */
void csv_detect_layout(struct csv_layout *layout, struct cursor start, struct row *row);

/* How a table is written: its columns, and where its data begin. */
#pragma once

#include "recording/csv/row.h"
#include "recording/stamp.h"

struct csv_column {
    char name[LABEL_SIZE];
    char unit[LABEL_UNIT_SIZE]; /* from its name, a row of units, or its cells */
    bool named;                 /* by the header, or by a row above it */
    bool names_zone;            /* its name gives the zone of its times */
    int offset_s;               /* of that zone */
    enum column_kind kind;      /* of most of its first cells */
    char mark;                  /* its decimal mark, or 0 if nothing tells */
};

struct csv_layout {
    const char *preamble_end; /* at the header, or at the data if there is none */
    struct cursor data;       /* at the first row below the header, with the separator */
    bool has_header;
    bool stamped; /* a terminal has put the time before each line */
    enum date_order date_order;
    bool date_order_in_doubt; /* there are dates such as 03/04/2026, and none settles it */
    double stated_rate_hz;    /* by a row above the table; 0 if none does, or if two disagree */
    uint64_t stated_rate_line, other_rate_line; /* of that row and one that disagrees, or 0 */
    size_t width;
    struct csv_column columns[CSV_MAX_COLUMNS];
};

/* Also takes the unit that the name has. */
void csv_column_name(struct csv_column *column, struct csv_cell name);

/* Unless the cell is unknown, or the column has a unit that can be converted. */
void csv_column_unit(struct csv_column *column, struct csv_cell unit);

/* Gives a time that has no zone the one in the column's name, if there is one. */
void csv_column_zone(const struct csv_column *column, struct stamp *stamp);

/* What the reader of CSV recordings needs of a table, beyond csv.h. */
#pragma once

#include "base/error.h"
#include "recording/csv_layout.h"
#include "recording/stamp.h"
#include "recording/stream.h"

struct csv {
    struct stream *stream;
    struct csv_layout layout;
    struct row row;
    uint64_t next_line;
    bool previewing;
    bool is_text_line; /* what csv_next_sample() made of the row */
    char *text;        /* of csv_text() */

    /* Checking a date is slow, and a recording has the same one on every row. */
    struct civil_date last_date;
    bool last_swappable;
    int32_t last_day;
};

/* Takes the stream over, also on failure, when it is NULL. */
MUST_CHECK struct csv *csv_from_stream(struct stream *stream, enum date_order date_order,
                                       struct error *error);

/*
 * As csv_next(), but a last line that a power cut has torn within its first cell is no row, and a
 * line of text, such as a logger's message, is a row of empty cells.
 */
MUST_CHECK enum csv_result csv_next_sample(struct csv *csv, struct error *error);

/* A date, a time or both. `day` is set only if it has a date. */
MUST_CHECK bool csv_stamp(struct csv *csv, size_t column, struct stamp *stamp, int32_t *day,
                          struct error *error);

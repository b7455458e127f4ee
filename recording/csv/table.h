/*
 * A table as spreadsheets and loggers save it, read row by row in constant memory. The encoding,
 * separator, decimal mark and header are found from the first rows. Blank rows and comments are
 * skipped. Every error names the file, and the line and column where it has them.
 */
#pragma once

#include "recording/csv/layout.h"
#include "recording/stamp.h"
#include "recording/stream.h"

struct csv {
    struct stream *stream;
    struct csv_layout layout;
    struct row row; /* the current one */
    uint64_t next_line;
    uint64_t commented_rows; /* that have been skipped, though they are like the data */
    bool previewing;
    char *text;             /* of csv_text() */
    struct stamp last_date; /* checking a date is slow, and most rows have that of the row above */
};

/* "-" is standard input. NULL on failure. */
MUST_CHECK struct csv *csv_open(const char *path, enum date_order date_order, struct error *error);

/* The same, with a longer preview. It takes the stream over, also on failure. */
MUST_CHECK struct csv *csv_from_stream(struct stream *stream, enum date_order date_order,
                                       struct error *error);

void csv_close(struct csv *csv);
DEFINE_AUTO(struct csv *, csv_close)

/* As the header has it, or "column 2" where it has none. The table owns it. */
static inline const char *csv_name(const struct csv *csv, size_t column)
{
    return csv->layout.columns[column].name;
}

/*
 * The column with the earliest of these names (NULL-terminated), or -1. Letter case, spaces and
 * punctuation do not matter: "rate_bpm" finds "Rate (bpm)".
 */
int csv_find(const struct csv *csv, const char *const *names);

/* The column that an option gives by its name or its number, or -1. */
int csv_find_given(const struct csv *csv, const char *given);

/*
 * Goes back to the first row. In a preview the table ends after the rows that were read to open it,
 * and only after a preview can it go back again.
 */
void csv_rewind(struct csv *csv, bool preview);

/* Steps to the next row. Call it once before reading the first. */
MUST_CHECK enum csv_result csv_next(struct csv *csv, struct error *error);

/*
 * As csv_next(), but a last line that a power cut has torn within its first cell is no row, and a
 * line of text, such as a logger's message, is a row of no cells.
 */
MUST_CHECK enum csv_result csv_next_sample(struct csv *csv, struct error *error);

/* Trimmed UTF-8, valid until the next call on the table. Cells that a short row lacks are "". */
const char *csv_text(struct csv *csv, size_t column);

/* Whether the cell is empty, or holds a word for unknown such as NA, null or NaN. */
bool csv_is_unknown(struct csv *csv, size_t column);

/* A finite number, or NAN if the cell is unknown or infinite. */
MUST_CHECK bool csv_number(struct csv *csv, size_t column, double *number, struct error *error);

/* A date, a time or both, with its day settled. */
MUST_CHECK bool csv_stamp(struct csv *csv, size_t column, struct stamp *stamp, struct error *error);

/* The same for a cell that must have a date, or a date and a time. It may be a number. */
MUST_CHECK bool csv_dated(struct csv *csv, size_t column, struct stamp *stamp, struct error *error);
MUST_CHECK bool csv_timed(struct csv *csv, size_t column, struct stamp *stamp, struct error *error);

/* Puts "FILE: line 7, column 2 (slot): " before the error's text, and is false. */
bool csv_blame(const struct csv *csv, size_t column, struct error *error);

/* For the caller's own complaint about a cell: return CSV_FAIL(csv, 1, error, "not a slot"); */
#define CSV_FAIL(csv, column, error, ...) \
    (error_set(error, __VA_ARGS__), csv_blame(csv, column, error), false)

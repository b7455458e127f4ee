/* Splits text into rows and cells. It copies nothing, so a cursor can be saved and used again. */
#pragma once

#include "recording/csv/cell.h"

enum {
    CSV_MAX_COLUMNS = 1024,
    CSV_MAX_LINE_SIZE = 64 * 1024,
};

enum csv_result {
    CSV_ROW,
    CSV_END,
    CSV_FAILED,
};

struct row {
    uint64_t line;
    bool comment;    /* the cells are those behind its mark */
    bool stamped;    /* the first cell is a time that a terminal has put before the line */
    bool unfinished; /* the file ends without a line end */
    size_t count;    /* up to the last cell that is not empty; 0 if the row is blank */
    struct csv_cell cells[CSV_MAX_COLUMNS];
};

struct cursor {
    const char *at, *end;
    bool ended;     /* the file ends at `end` */
    char separator; /* ' ' stands for any run of spaces and tabs */
    uint64_t line;  /* at `at`, from 1 */
    bool labelled;  /* each number has its label before it, as in "time:40,flow:0.13" */
};

enum row_result {
    ROW_READ,
    ROW_NONE, /* no whole row is left before `end` */
    ROW_TOO_LONG,
    ROW_TOO_WIDE,
    ROW_OPEN_QUOTE,
};

/* The next row that is not blank. Where there is none, the cursor stays on the offending line. */
enum row_result row_next(struct cursor *cursor, struct row *row);

/* The size of a label such as "flow: " or "p=" at `at`, if a number follows it; else 0. */
size_t row_label_size(const char *at);

/* Empty beyond the end of the row. */
static inline struct csv_cell row_cell(const struct row *row, size_t column)
{
    return column < row->count ? row->cells[column] : (struct csv_cell){"", 0, false};
}

/* The cells from `first` to `last` as one, with what separates them. */
static inline struct csv_cell row_span(const struct row *row, size_t first, size_t last)
{
    const char *start = row->cells[first].bytes;
    return (struct csv_cell){start, row->cells[last].bytes + row->cells[last].size - start, false};
}

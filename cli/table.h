/* Rows of results, streamed to stdout as aligned text, CSV or a JSON array of objects. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "base/cleanup.h"

enum format {
    FORMAT_TEXT,
    FORMAT_CSV,
    FORMAT_JSON,
};

extern const char *const format_names[];

/* The --format row of an option table. `format` points to an int. */
#define FORMAT_OPTION(format)                                                             \
    {                                                                                     \
        "format", .help = "how to print the results (default: text)", .choice = (format), \
                  .choices = format_names                                                 \
    }

/* The same for results that are no table. `as_json` points to an int, which becomes 0 or 1. */
/* clang-format off */
#define TEXT_OR_JSON_OPTION(as_json) \
    {"format", .help = "how to print the results (default: text)", .choice = (as_json), \
     .choices = (const char *const[]){"text", "json", NULL}}
/* clang-format on */

struct column {
    const char *name; /* NULL ends the list */
    int decimals;     /* of its numbers */
    int width;        /* in text, where the name is not wide enough; negative aligns left */
};

struct table {
    enum format format;
    const struct column *columns;
    size_t column; /* the next to fill; a row ends by itself after its last */
    size_t rows;
    json_t *object; /* if set, the cells become its members and nothing is printed */
};

/* Prints the header. `columns` must outlive the table. */
void table_init(struct table *table, enum format format, const struct column *columns);
void table_finish(struct table *table);

/* A table of one row, which fills `object`. It has no header, and needs no table_finish(). */
struct table table_into(json_t *object, const struct column *columns);

/* NAN and NULL are unknown: a dash, an empty cell or null. */
void table_number(struct table *table, double number);
void table_text(struct table *table, const char *text);

/* Fills the next cells with numbers: TABLE_NUMBERS(table, start_s, end_s). */
void table_numbers(struct table *table, const double *numbers, size_t count);
#define TABLE_NUMBERS(table, ...) \
    table_numbers(table, (const double[]){__VA_ARGS__}, COUNT_OF(((const double[]){__VA_ARGS__})))

/* For results that are not a table: prints the document, indented, and releases it. */
void print_json(json_t *document);

/* Structs to rows and back, from one list of columns for each table. Private to storage/. */
#pragma once

#include <stddef.h>

#include "sql/sql.h"

enum cell_type {
    CELL_REAL,  /* a double; NULL unless finite */
    CELL_INT,   /* an int */
    CELL_INT64, /* an int64_t */
    CELL_BOOL,
    CELL_TEXT, /* a char array */
    CELL_NAME, /* an enum, stored as its name so that the order of an enum may change */
    CELL_DATE, /* an int32_t day, stored as YYYY-MM-DD */
    CELL_SLOT, /* a struct slot_id, stored as its number */
};

struct cell {
    const char *column; /* NULL ends the list */
    enum cell_type type;
    size_t offset, size;
    const char *const *names;
};

struct row_type {
    const char *table;
    size_t size;
    const struct cell *cells;
};

/* A list of cells first defines ROW as its struct. */
/* clang-format off */
#define CELL_AS(column, type, field) \
    {column, CELL_##type, offsetof(ROW, field), sizeof(((ROW *)0)->field), NULL}
#define CELL(type, field) CELL_AS(#field, type, field)
#define NAMED_CELL(field, names) {#field, CELL_NAME, offsetof(ROW, field), sizeof(int), names}

/* Of a struct pap_report, which two tables hold. */
#define PAP_REPORT_CELLS \
    CELL(REAL, start_s), CELL(REAL, end_s), CELL(REAL, observed_s), CELL(INT, apneas), \
    CELL(INT, hypopneas), CELL(REAL, rate_bpm), CELL(REAL, mean_rate_bpm), \
    CELL(REAL, tidal_volume_l), CELL(REAL, leak_l_s), CELL(REAL, pressure_cmh2o), \
    CELL(REAL, ie_ratio), CELL(REAL, leak_coefficient), CELL(REAL, unusual_leak_s)
/* clang-format on */

/* A clause for a table of slots, from the date ?1 to the date ?2. */
#define BY_SLOT_DATES "WHERE number BETWEEN ?1 * 3 AND ?2 * 3 + 2 ORDER BY number"

/* Replaces any row with the same key. */
void row_put(struct store *store, const struct row_type *type, const void *row);

/* The rows that `clause` selects ("WHERE ... ORDER BY ..."), as an array to free(). */
#define ROW_LOAD(store, type, count, ...) \
    row_load(store, type, count, SQL_WITH_VALUES(__VA_ARGS__, ))
MUST_CHECK void *row_load(struct store *store, const struct row_type *type, size_t *count,
                          const char *clause, const struct sql_value *values);

/* The first such row. If there is none it is false, and `row` is left alone. */
bool row_get(struct store *store, const struct row_type *type, void *row, const char *clause);

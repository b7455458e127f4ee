/* The list's own table, with one row for each person. See schema/2/list_rows.sql. */
#pragma once

#include "sql/sql.h"
#include "ward/record.h"

enum {
    LISTING_ROWS_AT_ONCE = 1000, /* few enough that a request waits for a moment only */
    LISTING_ALL_ROWS = -1,
};

/* Works out again the rows whose time has passed, at most that many. */
void listing_refresh(struct store *db, int64_t now_s, int max_rows);

struct list_row {
    int64_t person;
    enum list_group group; /* under which the person is listed */
    bool is_unseen, is_due;
    const char *owner, *words; /* the second for search_finds(); they last only for the visit */
};

typedef void list_visitor(const struct list_row *row, void *context);

/* Visits everyone as they stand now, the most urgent first. */
void listing_visit(struct store *db, int64_t now_s, list_visitor *visit, void *context);

/* A spreadsheet of people to admit, with a row of headings and then a row for each. */
#pragma once

#include "base/civil.h"
#include "ward/person.h"

enum {
    SHEET_MAX_BYTES = 400000, /* so that a form that carries it stays within nginx's 1 MiB */
    SHEET_MAX_PEOPLE = 2000,
};

struct sheet_row {
    int line; /* of the text, from 1, on which it starts */
    struct person person;
    struct error problem; /* empty if the row is right */
};

struct sheet_summary {
    char unused[256];      /* the headings of the columns that were not read */
    enum date_order order; /* in which dates such as 03/04/1948 were read, if there are any */
};

/* The row lasts only for the call. */
typedef void sheet_visitor(const struct sheet_row *row, void *context);

/* The text is UTF-8. It fails before the first visit if the sheet as a whole cannot be read. */
MUST_CHECK bool sheet_read(const char *text, enum date_order order, int32_t today,
                           sheet_visitor *visit, void *context, struct sheet_summary *summary,
                           struct error *error);

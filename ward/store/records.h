/* Reading patients' records. */
#pragma once

#include "sql/sql.h"
#include "ward/record.h"

/* The record lasts only for the call. */
typedef void record_visitor(const struct ward_record *record, void *context);

/* Visits every person. It is too slow for a page, which has listing.h. */
void records_visit(struct store *db, record_visitor *visit, void *context);

/* False if there is no such patient. */
MUST_CHECK bool records_load(struct store *db, int64_t number, struct ward_record *record);

/* Prints the number, gateway and identity of each. */
void records_print_csv(struct store *db, FILE *out);

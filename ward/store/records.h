/* Reading patients' records. */
#pragma once

#include "sql/sql.h"
#include "ward/record.h"

/* False if there is no such patient. */
MUST_CHECK bool records_load(struct store *db, int64_t number, struct ward_record *record);

/* Prints the number, gateway and identity of each person. */
void records_print_csv(struct store *db, FILE *out);

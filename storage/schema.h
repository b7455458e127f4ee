/* The tables, and the way from each released version of them to the next. Private to storage/. */
#pragma once

#include "storage/sql.h"

/* Changes nothing. An empty file passes. */
MUST_CHECK enum store_result schema_check(struct store *store, struct error *error);

bool schema_is_current(struct store *store);

/* Brings an empty or older database up to date, in one transaction. */
MUST_CHECK enum store_result schema_migrate(struct store *store, struct error *error);

/* Makes the tables of the format that `model` has, or the newest if that cannot be read. */
void schema_create_like(struct store *empty, struct store *model);

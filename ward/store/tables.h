/* The ward's tables. */
#pragma once

#include "ward/store/db.h"

/* Opens the database, and makes the tables if it is new. NULL if it is not a ward's. */
MUST_CHECK struct db *tables_open(const char *path, struct error *error);

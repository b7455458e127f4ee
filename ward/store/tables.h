/* The ward's tables, which the files under ward/schema/ make and describe. */
#pragma once

#include "sql/sql.h"

/* Opens the database, and makes or migrates its tables. NULL if it is not a ward's. */
MUST_CHECK struct store *tables_open(const char *path, struct error *error);

/* Reads all of a file, and changes nothing. False unless it is a whole database of a ward. */
MUST_CHECK bool tables_verify(const char *path, struct error *error);

/* True if this is the newest stamp on a subject so far. What its message says then stands. */
bool tables_advance_stamp(struct store *db, int64_t stretch, const char *subject,
                          const char *stamp);

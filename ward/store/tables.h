/* The ward's tables. */
#pragma once

#include "sql/sql.h"

/* Of a row of patients. These statuses come with a notice, but a summary does not list that. */
#define STATUS_TO_PASS_ON \
    "status_code IN ('no_breathing', 'use_changed') AND NOT is_status_notified"

/* Opens the database, and makes or migrates its tables. NULL if it is not a ward's. */
MUST_CHECK struct store *tables_open(const char *path, struct error *error);

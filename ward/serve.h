/* The running ward: the web server in one thread, and a loop for news and upkeep in this one. */
#pragma once

#include "sql/sql.h"
#include "ward/settings.h"

/* Returns when SIGTERM or SIGINT comes. False if it could not start. */
MUST_CHECK bool ward_serve(struct store *db, const struct ward_settings *settings,
                           struct error *error);

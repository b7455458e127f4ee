/* The running ward: the web server in one thread, and notifications and retention in this one. */
#pragma once

#include "ward/settings.h"
#include "ward/store/db.h"

/* Returns when SIGTERM or SIGINT comes. False if it could not start. */
MUST_CHECK bool ward_serve(struct db *db, const struct ward_settings *settings,
                           struct error *error);

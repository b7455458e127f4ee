/* breathd-ward test-notification. */
#pragma once

#include "sql/sql.h"
#include "ward/settings.h"

/* Sends a test to every recipient, and prints how each went. False unless all took it. */
MUST_CHECK bool trial_send(struct store *db, const struct ward_settings *settings, int64_t now_s,
                           FILE *out, struct error *error);

/* The patient's shutter tests on this gateway. */
#pragma once

#include "cli/shutter/result.h"
#include "config/config.h"

/* Fills in the earlier tests. A gateway that has no database yet has none. */
MUST_CHECK bool shutter_history_load(const struct config *config, struct shutter_result *result,
                                     struct error *error);

/* Hands the test to the daemon, which stores it and sends it on. */
MUST_CHECK bool shutter_history_save(const struct config *config, const struct shutter_test *test,
                                     struct error *error);

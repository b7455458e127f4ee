/* A shutter test as JSON, on its way from breathctl to the daemon. Its time is left to the daemon.
 */
#pragma once

#include "base/error.h"
#include "base/records.h"
#include "uplink/json.h"

/* A new reference. */
MUST_CHECK json_t *shutter_test_to_json(const struct shutter_test *test);

MUST_CHECK bool shutter_test_from_json(struct shutter_test *test, const json_t *json,
                                       struct error *error);

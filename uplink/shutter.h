/* A shutter test as JSON, without its time. */
#pragma once

#include "base/error.h"
#include "base/records.h"
#include "uplink/json.h"

enum shutter_json_form {
    SHUTTER_JSON_EXACT,   /* from breathctl to the daemon; shutter_test_from_json() reads it */
    SHUTTER_JSON_MESSAGE, /* rounded for a receiver */
    SHUTTER_JSON_PRINTED, /* for --format json, whose keys are shorter */
};

/* A new reference. */
MUST_CHECK json_t *shutter_test_to_json(const struct shutter_test *test,
                                        enum shutter_json_form form);

MUST_CHECK bool shutter_test_from_json(struct shutter_test *test, const json_t *json,
                                       struct error *error);

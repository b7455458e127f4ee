/* A prescription in messages and commands, for the gateway and for the ward. */
#pragma once

#include "base/settings/prescription.h"
#include "uplink/json.h"

/* A new object with each part's value and origin. */
MUST_CHECK json_t *prescription_to_json(const struct prescription_in_force *in_force);

/* False unless it has every part, with a value that is allowed. */
MUST_CHECK bool prescription_from_json(struct prescription_in_force *in_force, const json_t *json);

/* A new object with a number, or null for NAN, under the key of each part that changes. */
MUST_CHECK json_t *prescription_change_to_json(const struct prescription_change *change);

/* The error quotes nothing from the JSON. */
MUST_CHECK bool prescription_change_from_json(struct prescription_change *change,
                                              const json_t *json, struct error *error);

/* The limits on the breathing rate that a person sets for this patient, over the config's. */
#pragma once

#include "patient/faults.h"
#include "trend/timeline.h"

/* A limit that is NAN goes back to the config's. They hold from the next slot that ends. */
MUST_CHECK bool limits_set(struct patient *patient, struct rate_limits limits,
                           struct action *action, struct error *error);

/* The same inside the caller's transaction. The caller checks them, and dates the action. */
void limits_write(struct transaction *work, struct rate_limits limits, const struct action *action);

/* The limits on the breathing rate that a person sets at the gateway, over the config's. */
#pragma once

#include "patient/faults.h"
#include "trend/timeline.h"

/* A limit that is NAN goes back to the config's. They hold from the next slot that ends. */
MUST_CHECK bool limits_set(struct patient *patient, struct rate_limits limits,
                           struct action *action, struct error *error);

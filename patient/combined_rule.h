/* The combined rule, with its past from the database. */
#pragma once

#include "patient/patient.h"
#include "trend/trend.h"

/* As trend_evaluate(), with the combined rule too. `trend` is as it stood before the slot. */
struct verdict combined_rule_evaluate(const struct transaction *work, struct trend *trend,
                                      const struct slot *slot);

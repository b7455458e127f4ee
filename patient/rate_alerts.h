/* Applies the rules to a slot's rate, and queues the alert. Their past comes from the database. */
#pragma once

#include "patient/patient.h"

struct verdict rate_alerts_evaluate(struct transaction *work, const struct slot *slot);

/* Applies the rules to a slot's rate, and queues the alert. Their past comes from the database. */
#pragma once

#include "patient/patient.h"
#include "trend/trend.h"
#include "uplink/message/notice.h"

/* The rules as they stood before a slot, with the limits now in force. Release it with free(). */
MUST_CHECK struct trend *rate_alerts_load(const struct transaction *work, struct slot_id before);

struct verdict rate_alerts_evaluate(struct transaction *work, const struct slot *slot);

/* Ends the open episodes without a recovery, and tells the receivers why. */
void rate_alerts_close(struct transaction *work, enum closure closure);

/* Applies the limits on SpO2 and pulse, and tells of their notices. */
#pragma once

#include "patient/patient.h"
#include "trend/oximetry_limits.h"

/* Opens and escalates them. Call it once in each step. */
void oximetry_alerts_judge(struct patient *patient, int64_t now_s);

/* Adds a struct oximetry_finding that is beyond its limit, and tells of it if it is news. */
void oximetry_alerts_write(struct transaction *work, const void *context);

/* Ends those that can end, once a slot of this day has been stored. */
void oximetry_alerts_settle(struct transaction *work, int32_t today);

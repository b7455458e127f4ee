/* Holds the breathing rate's trace to its limits, and queues the alert. */
#pragma once

#include "patient/patient.h"

/* Call it once in each step. `now_s` is the Unix time up to which phases have been placed. */
void hour_alerts_judge(struct patient *patient, int64_t now_s);

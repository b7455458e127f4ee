/*
 * How the patient is. Messages, the journal, the status line, breathctl and the report all show
 * this, and none works out a status of its own.
 */
#pragma once

#include "model/status.h"
#include "trend/recent.h"

/*
 * The patient is stable only with current data, a rate from the last 24 hours, nothing open, no
 * hour of the last day beyond a limit, and a rate inside the usual range and the limits in every
 * slot that is in use. SpO2 and pulse need not be known, but must not be unusual.
 */
struct patient_status patient_status_of(const struct status_input *input);

/* The patient's status, as messages carry it. */
#pragma once

#include "trend/patient_status.h"
#include "uplink/json.h"

/* A new object: code, tone, headline, sentence and valid_until. */
MUST_CHECK json_t *message_status_json(const struct patient_status *status);

#pragma once

#include "uplink/message/envelope.h"

/* A new reference to the fault, as alerts and summaries both show it. */
json_t *technical_fault_json(const struct sender *sender, const struct technical_alert *alert);

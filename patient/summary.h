/* Queues the routine message on a slot that has ended. */
#pragma once

#include "patient/patient.h"
#include "trend/patient_status.h"

/* Call it after the slot's alerts and notices are stored. Returns the status that it sent. */
struct patient_status summary_queue(struct transaction *work, const struct slot *slot,
                                    const struct verdict *verdict);

/* Queues the routine message on a slot that has ended. */
#pragma once

#include "patient/patient.h"

void summary_queue(struct transaction *work, const struct slot *slot,
                   const struct verdict *verdict);

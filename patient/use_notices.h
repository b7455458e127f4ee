/* Applies the rules on hours of use at the end of a day, and queues the notice. */
#pragma once

#include "patient/patient.h"

void use_notices_evaluate(struct transaction *work, int32_t today);

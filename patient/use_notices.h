/* Applies the rules on hours of use at the end of a day, and queues the notice. */
#pragma once

#include "patient/notices.h"

void use_notices_evaluate(struct transaction *work, int32_t today);

void use_notices_close(struct transaction *work, enum closure closure);

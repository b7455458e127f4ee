/* A replaced or restored gateway takes over the patient's past from a receiver that has it. */
#pragma once

#include "patient/patient.h"
#include "uplink/handover.h"

/* What this gateway has. The patient must have an open slot. */
struct holdings handover_holdings(const struct transaction *work);

/* Fills the gaps in the record, judges it again from the first of them, and tells the receivers. */
void handover_write(struct transaction *work, const struct handover *handover,
                    const struct action *action);

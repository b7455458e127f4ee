/* Compares rates that have no date with the patient's usual, and tells the receivers. */
#pragma once

#include "patient/patient.h"
#include "storage/undated.h"

/* The boots are in order, and have their bounds. */
void undated_alerts_queue(struct transaction *work, const struct undated_boot *boots, size_t count);

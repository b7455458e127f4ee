/* Sums up the readings of the open slot, each as its signal's row in the catalogue says. */
#pragma once

#include "patient/patient.h"

/* A median's reading also waits in `patient->rates`, which must have room for it. */
void slot_signals_add(struct patient *patient, struct signal_reading reading, double time_s,
                      bool is_in_use);

/* Gives a slot that ends its medians. The readings that were kept for them are deleted. */
void slot_signals_finish(struct store *store, struct slot *slot);

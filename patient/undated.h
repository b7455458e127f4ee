/*
 * Keeps measurements on the disk while the clock cannot be trusted. Those of this boot get their
 * dates once it is. Those of earlier boots never can, and keep their order and bounds instead.
 */
#pragma once

#include "patient/patient.h"
#include "patient/pending.h"

/* Stores the newest `count` of them. A concentrator's readings are left out. */
void undated_save(struct patient *patient, const struct pending *pending, size_t count);

/* After a restart: adds what was stored in this boot, in the order in which it was measured. */
void undated_load(const struct patient *patient, struct pending *pending);

/*
 * Once the clock is trusted: gives earlier boots their bounds, and tells the receivers what was
 * measured in them. They all ended before `steady_s` of this boot.
 */
void undated_settle_earlier_boots(struct patient *patient, double steady_s);

/* Once all that was pending is stored with its dates. */
void undated_remove_this_boot(struct transaction *work);

/* Keeps the record of breathctl setup, and tells the receivers. */
#pragma once

#include "base/setup_record.h"
#include "base/tubing.h"
#include "patient/faults.h"

/* It gives the record its time. It fails while the data are another patient's. */
MUST_CHECK bool setups_add(struct patient *patient, struct setup_record *record,
                           struct error *error);

/* Keeps what setup or the monitor has learnt of the tubing. False if it could not be stored. */
bool setups_keep_tubing(struct patient *patient, const struct tubing_memory *memory);

/* Keeps the record of breathctl setup, and tells the receivers. */
#pragma once

#include "base/setup_record.h"
#include "patient/faults.h"

/* It gives the record its time. It fails while the data are another patient's. */
MUST_CHECK bool setups_add(struct patient *patient, struct setup_record *record,
                           struct error *error);

/* Changes to what is prescribed for this patient, from a command or from breathctl. */
#pragma once

#include "patient/patient.h"

/* Whether the parts that would then be in force fit together. */
MUST_CHECK bool prescribing_check(const struct patient *patient,
                                  const struct prescription_change *change, struct error *error);

/* Stores it, and tells the receivers. The caller checks it, and dates the action. */
void prescribing_write(struct transaction *work, const struct prescription_change *change,
                       const struct action *action);

/* Adds what is in force to a message's data. */
void prescribing_attach(const struct transaction *work, json_t *message);

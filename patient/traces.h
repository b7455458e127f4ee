/* Keeps `patient->traces` and `patient->rate_trace` through restarts. */
#pragma once

#include "patient/patient.h"

void traces_load(struct patient *patient);
void traces_save(struct transaction *work);

/* Deletes the stored steps that no rule or chart reads any more. */
void traces_prune(struct transaction *work, int64_t now_s);

/* Empties them, unsaved. */
void traces_forget(struct patient *patient);

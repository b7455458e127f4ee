/* The notice for a usual rate that is too fast to be called stable, until a person accepts it. */
#pragma once

#include "patient/patient.h"

/* Call it after verdicts are stored, and after the limits have changed. */
void fast_usual_evaluate(struct transaction *work);

/* A person accepts it by giving the patient a high limit of their own, above the default. */
bool fast_usual_is_accepted(struct store *store);

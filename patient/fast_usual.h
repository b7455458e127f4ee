/* The notice for a usual rate that is too fast to be called stable, until a person accepts it. */
#pragma once

#include "patient/patient.h"

/* Call it at the start, after verdicts are stored, and after the limits have changed. */
void fast_usual_evaluate(struct transaction *work);

/*
 * A person accepts it by giving the patient a high limit of their own, above the default. A limit
 * under which the patient has since breathed slowly says nothing of a later rise, and accepts none.
 */
bool fast_usual_is_accepted(const struct transaction *work);

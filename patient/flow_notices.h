/* The oxygen flow against the prescription, while the patient is on the tubing. */
#pragma once

#include "patient/patient.h"

/*
 * Takes the flow of the phase that was placed last, which began at `start_s`. Gives what the slot's
 * mean should have of it: NAN for no flow, which would dilute the flow in use.
 */
double flow_notices_add(struct patient *patient, double l_min, double start_s);

/* Opens and ends the two notices. Call it outside any transaction. */
void flow_notices_judge(struct patient *patient, int64_t now_s);

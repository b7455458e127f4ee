/* The technical alert for a concentrator whose ripple hides the patient's breaths. */
#pragma once

#include "patient/faults.h"

/* All zero at the start. */
struct cannot_hear {
    bool started;
    double lost_s; /* time that could not be heard, less what could since */
};

void cannot_hear_add_phase(struct cannot_hear *tally, struct patient *patient,
                           const struct phase *phase);

/*
 * The technical alerts for a concentrator whose ripple hides the patient's breaths, or cannot be
 * told from them.
 */
#pragma once

#include "patient/faults.h"

enum {
    CANNOT_HEAR_CAUSES = 2,
};

/* All zero at the start. */
struct cannot_hear {
    bool started;
    double lost_s[CANNOT_HEAR_CAUSES]; /* time that could not be heard, less what could since */
};

void cannot_hear_add_phase(struct cannot_hear *tally, struct patient *patient,
                           const struct phase *phase);

/* The tests for a rise over the baseline: in one slot alone, and in the slots together. */
#pragma once

#include "trend/usual.h"

/* An unknown value is NAN. */
struct rise {
    double percent; /* today's, over the baseline */
    double c;       /* over the window */
    enum verdict_rule rule;
};

/* For both, the slot being judged must have a rate. */
struct rise rise_alone(const struct slot_view *view, double c_threshold);

/* Of the mean rise in the 24 hours that end with the slot. It takes two slots with a rate. */
struct rise rise_together(const struct slot_view *view, double c_threshold);

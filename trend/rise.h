/* The ways in which a rise over the baseline fires a rule. */
#pragma once

#include "trend/usual.h"

/* Sets the verdict's `rule`, `c` and pooled figures. It must have a rate and its `c_threshold`. */
void rise_judge(const struct slot_view *view, struct verdict *verdict);

/* The alert rules: what one slot's rate means beside the earlier days and the other slots. */
#pragma once

#include "trend/usual.h"

/* A verdict that knows nothing of episodes yet. */
struct verdict rules_apply(const struct slot_view *view);

/* For a verdict on which a rule fired: the first of the days in a row that led up to it. */
int32_t rules_since_day(const struct slot_view *view, enum episode_kind kind);

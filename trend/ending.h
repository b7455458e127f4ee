/* When the open episodes end, and what may then truly be said. */
#pragma once

#include "trend/usual.h"

/* OUTCOME_NONE while they go on. One must be open, and the slot must have a rate. */
enum episode_outcome ending_of(const struct slot_view *view,
                               const struct episode episodes[EPISODE_KINDS]);

/* The alert rules: what one slot's rate means beside the earlier days and the other slots. */
#pragma once

#include "trend/usual.h"

/* A verdict that knows nothing of episodes yet. */
struct verdict rules_apply(const struct slot_view *view);

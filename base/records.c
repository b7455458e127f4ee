#include "base/records.h"

#include <stddef.h>

const char *const therapy_state_names[] = {"off", "idle", "in_use", "unusable", NULL};

/* What people call the parts of a day. */
#pragma once

#include "trend/slot.h"

/* Several parts may fall into one slot, and then each has a number of its own. */
struct day_part {
    enum slot_kind kind;
    int number;
};

/* From a word such as "Morning", or a time of day. With `within`, other words may be around it. */
bool day_part_read(const char *text, bool within, const struct slot_settings *settings,
                   struct day_part *part);

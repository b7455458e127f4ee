/*
 * A gateway that shares the machine's switch or power strip has power only while the machine does.
 * It has an outage on most days, and never sees the machine off.
 */
#pragma once

#include "trend/presence.h"
#include "trend/slot.h"

enum {
    /* power_is_shared() needs this many days, to find four with use at twice a week. */
    POWER_HISTORY_DAYS = 14
};

/* From the slots of whole days, oldest first. `was_shared` is its last answer. */
bool power_is_shared(const struct slot *slots, size_t slot_count, const struct gap *outages,
                     size_t outage_count, bool was_shared);

/* For a gateway whose power is shared: counts its outages as time with the machine off. */
void power_count_outages_as_off(struct slot *slots, size_t slot_count, const struct gap *outages,
                                size_t outage_count);

/* The slots of 24 hours taken together: those that have a rate, and a baseline of their own. */
#pragma once

#include "trend/usual.h"

struct pool {
    double rises_percent[SLOT_KINDS]; /* NAN for a slot that is not in it */
    int slots;
    double mean_percent; /* NAN if there are none */
    bool in_episode;     /* one of them was */
};

/* The 24 hours that end with the slot being judged, or with the same slot some days ago. */
struct pool pool_before(const struct slot_view *view, int days_ago);

/* The mean rise that is large for a pool of two slots or more. */
double pool_large_percent(const struct slot_view *view, const struct pool *pool);

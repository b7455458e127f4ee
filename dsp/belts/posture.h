/* Which way the patient lies, from a posture input. */
#pragma once

#include <stdbool.h>

#include "base/settings/belts.h"

/* Set `settings`, which must outlive it, and leave the rest zero. */
struct posture_tracker {
    const struct belts_settings *settings;
    bool started;
    enum posture posture, candidate;
    double since_s;
};

/* The posture after this reading. A new one counts only once it has lasted. */
enum posture posture_follow(struct posture_tracker *tracker, double time_s, double reading);

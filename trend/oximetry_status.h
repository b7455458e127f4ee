/* What the patient's status says of SpO2 and pulse. */
#pragma once

#include "model/status.h"
#include "trend/timeline.h"

/* It points into the timeline. The verdicts are of the day that ends with the last reading. */
struct recent_oximetry {
    bool has_readings;           /* in the whole timeline */
    bool is_fresh;               /* the last reading is from the last 24 hours */
    const struct verdict *worst; /* the newest with the worst state, if it is recent; or NULL */
    bool is_worst_fresh;         /* it too is from the last 24 hours */
    double under_target_h;       /* in those */
    bool is_in_episode;          /* the combined rule has a part in the open episode */
};

struct recent_oximetry recent_oximetry_of(const struct timeline *latest);

/* Adds the readings to the sentence if they are unusual, and says whether it did. */
bool oximetry_status_say_if_unusual(struct patient_status *status,
                                    const struct recent_oximetry *recent);

/* Words an episode of the combined rule that no rate shows. Returns the headline. */
const char *oximetry_status_say_episode(struct patient_status *status,
                                        const struct recent_oximetry *recent,
                                        const struct episode *episode, bool is_stale);

/* Says which signals a stable rate comes with, and which it does not. Returns the headline. */
const char *oximetry_status_say_stable(struct patient_status *status,
                                       const struct recent_oximetry *recent);

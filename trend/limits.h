/* Where a rate lies against the limits and a usual range. Nothing here needs a date. */
#pragma once

#include "trend/verdict.h"

/* From low_bpm to under high_bpm. Both are NAN while nothing is known to be usual. */
struct usual_range {
    double low_bpm, high_bpm;
};

enum rate_level {
    LEVEL_UNKNOWN, /* no rate; or inside the limits, with no usual range */
    LEVEL_UNDER_LIMIT,
    LEVEL_UNDER_USUAL,
    LEVEL_USUAL,
    LEVEL_OVER_USUAL,
    LEVEL_AT_HIGH_LIMIT,
};

/* Whether a rate is too high, or too low. It is taken to one decimal, as it is shown. */
bool limits_passed(const struct rate_limits *limits, enum episode_kind side, double rate_bpm);

/* How far a rate is beyond one limit, in percent of it; negative when inside. */
double limits_excess_percent(const struct rate_limits *limits, enum episode_kind side,
                             double rate_bpm);

/* A limit comes before the usual range. */
enum rate_level rate_level_of(const struct rate_limits *limits, struct usual_range range,
                              double rate_bpm);

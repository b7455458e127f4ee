/* Where a rate lies against the limits. Nothing here needs a date. */
#pragma once

#include "trend/verdict.h"

/* Whether a rate is too high, or too low. It is taken to one decimal, as it is shown. */
bool limits_passed(const struct rate_limits *limits, enum episode_kind side, double rate_bpm);
bool limits_either_passed(const struct rate_limits *limits, double rate_bpm);

/* How far a rate is beyond one limit, in percent of it; negative when inside. */
double limits_excess_percent(const struct rate_limits *limits, enum episode_kind side,
                             double rate_bpm);

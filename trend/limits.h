/* Where a rate lies against the limits. Nothing here needs a date. */
#pragma once

#include "trend/verdict.h"

/* A rate this far inside a limit is near it. One that hovers at the limit is then reported once. */
static const double LIMIT_NEAR_PERCENT = 10;

/* A usual rate of this or more is not called stable by default. NEWS2 gives it the top score. */
static const double FAST_USUAL_BPM = 25;

/* Whether a rate is too high, or too low. It is taken to one decimal, as it is shown. */
bool limits_passed(const struct rate_limits *limits, enum episode_kind side, double rate_bpm);
bool limits_either_passed(const struct rate_limits *limits, double rate_bpm);

/* How far a rate is beyond one limit, in percent of it; negative when inside. */
double limits_excess_percent(const struct rate_limits *limits, enum episode_kind side,
                             double rate_bpm);

/* The rule of the limit that a rate is beyond, or RULE_NONE. */
enum verdict_rule limits_rule(const struct rate_limits *limits, double rate_bpm);

/* The higher of two rates, or the lower. NAN is passed over. */
double limits_worse(enum episode_kind side, double a_bpm, double b_bpm);

bool limits_is_fast_usual(double baseline_bpm);

/* Whether the limits that a person has set say that this patient may usually breathe that fast. */
bool limits_accept_fast_usual(struct rate_limits own);

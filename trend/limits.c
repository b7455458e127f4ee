#include "trend/limits.h"

#include "trend/words.h"

bool limits_passed(const struct rate_limits *limits, enum episode_kind side, double rate_bpm)
{
    double shown_bpm = to_tenths(rate_bpm);
    return side == EPISODE_HIGH ? shown_bpm >= limits->high_bpm : shown_bpm < limits->low_bpm;
}

double limits_excess_percent(const struct rate_limits *limits, enum episode_kind side,
                             double rate_bpm)
{
    return side == EPISODE_HIGH ? 100 * (rate_bpm / limits->high_bpm - 1)
                                : 100 * (1 - rate_bpm / limits->low_bpm);
}

enum rate_level rate_level_of(const struct rate_limits *limits, struct usual_range range,
                              double rate_bpm)
{
    if (limits_passed(limits, EPISODE_HIGH, rate_bpm))
        return LEVEL_AT_HIGH_LIMIT;
    if (limits_passed(limits, EPISODE_LOW, rate_bpm))
        return LEVEL_UNDER_LIMIT;
    if (rate_bpm >= range.high_bpm)
        return LEVEL_OVER_USUAL;
    if (rate_bpm < range.low_bpm)
        return LEVEL_UNDER_USUAL;
    return isnan(rate_bpm) || isnan(range.high_bpm) ? LEVEL_UNKNOWN : LEVEL_USUAL;
}

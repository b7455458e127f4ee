#include "trend/limits.h"

#include "trend/words.h"

bool limits_passed(const struct rate_limits *limits, enum episode_kind side, double rate_bpm)
{
    double shown_bpm = to_tenths(rate_bpm);
    return side == EPISODE_HIGH ? shown_bpm >= limits->high_bpm : shown_bpm < limits->low_bpm;
}

bool limits_either_passed(const struct rate_limits *limits, double rate_bpm)
{
    return limits_passed(limits, EPISODE_HIGH, rate_bpm) ||
           limits_passed(limits, EPISODE_LOW, rate_bpm);
}

double limits_excess_percent(const struct rate_limits *limits, enum episode_kind side,
                             double rate_bpm)
{
    return side == EPISODE_HIGH ? 100 * (rate_bpm / limits->high_bpm - 1)
                                : 100 * (1 - rate_bpm / limits->low_bpm);
}

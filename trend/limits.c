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

enum verdict_rule limits_rule(const struct rate_limits *limits, double rate_bpm)
{
    if (limits_passed(limits, EPISODE_LOW, rate_bpm))
        return RULE_LOW_LIMIT;
    return limits_passed(limits, EPISODE_HIGH, rate_bpm) ? RULE_HIGH_LIMIT : RULE_NONE;
}

double limits_worse(enum episode_kind side, double a_bpm, double b_bpm)
{
    return side == EPISODE_HIGH ? fmax(a_bpm, b_bpm) : fmin(a_bpm, b_bpm);
}

bool limits_is_fast_usual(double baseline_bpm)
{
    return to_tenths(baseline_bpm) >= FAST_USUAL_BPM;
}

bool limits_accept_fast_usual(struct rate_limits own)
{
    return own.high_bpm > trend_settings_defaults().limits.high_bpm;
}

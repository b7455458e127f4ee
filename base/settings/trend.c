#include "base/settings/trend.h"

#include <math.h>

const char *const slot_rate_source_names[] = {"all_phases", "stored_phases", NULL};
const char *const trend_method_names[] = {"standard", "plain", NULL};

struct slot_settings slot_settings_defaults(void)
{
    return (struct slot_settings){
        .night_start_min = 0,
        .day_start_min = 8 * 60,
        .evening_start_min = 16 * 60,
        .min_phases = 4, /* an hour on the tubing, and a median that one bad phase cannot set */
    };
}

struct trend_settings trend_settings_defaults(void)
{
    struct trend_settings settings = {
        .rule = TREND_STANDARD,
        .window_days = 8, /* the 4 to 5 days of rise before an admission, and a few before them */
        .baseline_days = 42,      /* a shorter one is noisy enough to raise false alerts */
        .min_baseline_days = 7,   /* each day of the week once */
        .c_threshold = 0.4,       /* chance passes it in 1 window of 10; size does the rest */
        .rise_percent = 15,       /* above nightly variation, below a deterioration's 20 to 40 */
        .rise_spreads = 2.4,      /* takes over for patients who vary by more than 6% */
        .escalation_percent = 15, /* about as much again as opened the episode */
        .recovery_days = 2,       /* one good day is common inside an episode */
        .new_baseline_days = 28,  /* most exacerbations are over by then */
        .limits = {.low_bpm = 8, .high_bpm = 30}, /* either is abnormal in any adult at rest */
    };
    for (int month = 0; month < TREND_MONTHS; month++)
        settings.c_threshold_by_month[month] = NAN;
    return settings;
}

struct use_settings use_settings_defaults(void)
{
    return (struct use_settings){
        .prescribed_h = 15, /* the usual least prescription of long-term oxygen */
        .low_percent = 80,  /* an ordinary outing does not make a day low */
        .change_h = 4,      /* a quarter of a usual day's use */
        .notice_days = 3,   /* longer than a weekend away */
    };
}

bool slot_settings_check(const struct slot_settings *settings, struct error *error)
{
    if (settings->day_start_min >= settings->evening_start_min)
        return FAIL(error, "the day slot must start before the evening slot");
    if (settings->night_start_min >= settings->day_start_min &&
        settings->night_start_min <= settings->evening_start_min)
        return FAIL(error, "the night slot must start after the evening slot, or before the day "
                           "slot");
    return true;
}

bool trend_settings_check(const struct trend_settings *settings, struct error *error)
{
    if (settings->min_baseline_days > settings->baseline_days)
        return FAIL(error, "min_baseline_days (%d) must not be more than baseline_days (%d)",
                    settings->min_baseline_days, settings->baseline_days);
    if (settings->recovery_days > settings->window_days)
        return FAIL(error, "recovery_days (%d) must not be more than window_days (%d)",
                    settings->recovery_days, settings->window_days);
    return rate_limits_check(&settings->limits, error);
}

struct rate_limits rate_limits_or(struct rate_limits own, struct rate_limits otherwise)
{
    return (struct rate_limits){isnan(own.low_bpm) ? otherwise.low_bpm : own.low_bpm,
                                isnan(own.high_bpm) ? otherwise.high_bpm : own.high_bpm};
}

bool rate_limits_check(const struct rate_limits *limits, struct error *error)
{
    if (!(limits->low_bpm >= 0 && limits->low_bpm <= MAX_LOW_LIMIT_BPM))
        return FAIL(error, "the low limit (%g/min) must be from 0 to %d", limits->low_bpm,
                    MAX_LOW_LIMIT_BPM);
    if (!(limits->high_bpm >= MIN_HIGH_LIMIT_BPM && limits->high_bpm <= MAX_HIGH_LIMIT_BPM))
        return FAIL(error, "the high limit (%g/min) must be from %d to %d", limits->high_bpm,
                    MIN_HIGH_LIMIT_BPM, MAX_HIGH_LIMIT_BPM);
    if (limits->low_bpm >= limits->high_bpm)
        return FAIL(error, "the low limit (%g/min) must be under the high limit (%g/min)",
                    limits->low_bpm, limits->high_bpm);
    return true;
}

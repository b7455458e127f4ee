#include "trend/rules.h"

#include <math.h>

#include "base/civil.h"
#include "trend/limits.h"
#include "trend/rise.h"

/*
 * By one of the last two readings that any slot had before, or by two older ones that were not told
 * yet. All are in the window. One older reading would often pair with another by chance.
 */
static bool is_borne_out_beyond_limit(const struct slot_view *view, enum episode_kind side)
{
    const struct rate_limits *limits = &view->settings->limits;
    bool by_recent = false;
    int older = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct history *history = &view->memories[kind].history;
        size_t end = history->count - (kind == view->id.kind);
        for (size_t at = history_find(history, window_start(view->settings, view->id.day));
             at < end; at++) {
            const struct reading *reading = &history->readings[at];
            if (!limits_passed(limits, side, reading->rate_bpm))
                continue;
            by_recent |= end - at <= 2;
            older += !reading->in_episode;
        }
    }
    return (by_recent || older >= 2) && limits_passed(limits, side, view->rate_bpm);
}

static enum verdict_rule rule_fired(const struct slot_view *view, const struct rise *alone,
                                    const struct rise *together)
{
    if (is_borne_out_beyond_limit(view, EPISODE_LOW))
        return RULE_LOW_LIMIT;
    if (is_borne_out_beyond_limit(view, EPISODE_HIGH))
        return RULE_HIGH_LIMIT;
    return together->rule != RULE_NONE ? together->rule : alone->rule;
}

static enum verdict_state state_of(const struct slot_view *view, const struct verdict *verdict)
{
    if (verdict->rule != RULE_NONE)
        return verdict->rule == RULE_LOW_LIMIT ? VERDICT_LOW : VERDICT_RAISED;
    struct usual_range range = {verdict_floor_bpm(verdict), verdict->threshold_bpm};
    enum rate_level level = rate_level_of(&verdict->limits, range, verdict->rate_bpm);
    if (level == LEVEL_OVER_USUAL || level == LEVEL_AT_HIGH_LIMIT)
        return VERDICT_UNCONFIRMED;
    if (level == LEVEL_UNDER_USUAL || level == LEVEL_UNDER_LIMIT)
        return VERDICT_BELOW_USUAL;
    if (verdict->baseline_source != BASELINE_OWN)
        return VERDICT_LEARNING;
    double earlier_bpm =
        history_last_rate(&view->memories[view->id.kind].history,
                          window_start(view->settings, view->id.day), view->id.day - 1);
    return isnan(earlier_bpm) ? VERDICT_NOT_ENOUGH_DATA : VERDICT_STABLE;
}

static double c_threshold_on(const struct trend_settings *settings, int32_t day)
{
    double monthly = settings->c_threshold_by_month[civil_date(day).month - 1];
    return isnan(monthly) ? settings->c_threshold : monthly;
}

struct verdict rules_apply(const struct slot_view *view)
{
    const struct usual *usual = &view->usuals[view->id.kind];
    struct verdict verdict = verdict_unjudged(view->id, view->rate_bpm);
    verdict.baseline_source = usual->baseline.source;
    verdict.baseline_bpm = usual->baseline.rate_bpm;
    verdict.spread_bpm = usual->baseline.spread_bpm;
    verdict.threshold_bpm = usual_rate_bpm(usual, usual->large_percent);
    verdict.c_threshold = c_threshold_on(view->settings, view->id.day);
    verdict.limits = view->settings->limits;
    if (isnan(view->rate_bpm))
        return verdict;

    struct rise alone = rise_alone(view, verdict.c_threshold);
    struct rise together = rise_together(view, verdict.c_threshold);
    verdict.c = alone.c;
    verdict.pooled_c = together.c;
    verdict.pooled_rise_percent = together.percent;
    verdict.rule = rule_fired(view, &alone, &together);
    verdict.state = state_of(view, &verdict);
    return verdict;
}

static bool leads_up(const struct slot_view *view, enum episode_kind kind, double rate_bpm)
{
    const struct usual *usual = &view->usuals[view->id.kind];
    return limits_passed(&view->settings->limits, kind, rate_bpm) ||
           (kind == EPISODE_HIGH && usual_rise_percent(usual, rate_bpm) >= usual->elevated_percent);
}

int32_t rules_since_day(const struct slot_view *view, enum episode_kind kind)
{
    const struct history *history = &view->memories[view->id.kind].history;
    int32_t day = view->id.day;
    for (size_t at = history_find(history, day); at > 0; at--) {
        const struct reading *reading = &history->readings[at - 1];
        if (day - reading->day > MAX_NEIGHBOUR_DAYS || !leads_up(view, kind, reading->rate_bpm))
            break;
        day = reading->day;
    }
    return day;
}

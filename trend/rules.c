#include "trend/rules.h"

#include <math.h>

#include "base/civil.h"
#include "trend/limits.h"
#include "trend/rise.h"

/* Half of it lies beyond its median, and that is as long as the rule on hours ever asks for. */
static const double STANDS_ALONE_S = 4 * HOUR_S;

/*
 * By one of the last two readings that any slot had before, or by two older ones that were not told
 * yet. All are in the window. One older reading would often pair with another by chance.
 */
static bool is_borne_out(const struct slot_view *view, enum episode_kind side)
{
    int older = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct history *history = &view->memories[kind].history;
        size_t end = history->count - (kind == view->id.kind);
        for (size_t at = history_find(history, window_start(view->settings, view->id.day));
             at < end; at++) {
            const struct reading *reading = &history->readings[at];
            if (reading_is_closed(reading) ||
                !limits_passed(&view->settings->limits, side, reading->rate_bpm))
                continue;
            if (end - at <= 2)
                return true;
            older += !reading->in_episode;
        }
    }
    return older >= 2;
}

/* A short use, or one count by hand, can be the stairs or a slip of the pen. */
static bool stays_beyond(const struct slot_view *view, enum episode_kind side)
{
    return limits_passed(&view->settings->limits, side, view->rate_bpm) &&
           (view->used_s >= STANDS_ALONE_S || is_borne_out(view, side));
}

static enum verdict_state state_of(const struct slot_view *view, const struct verdict *verdict)
{
    if (verdict->rule != RULE_NONE)
        return verdict->rule == RULE_LOW_LIMIT ? VERDICT_LOW : VERDICT_RAISED;
    if (limits_passed(&verdict->limits, EPISODE_LOW, verdict->rate_bpm))
        return VERDICT_BELOW_USUAL;
    if (limits_passed(&verdict->limits, EPISODE_HIGH, verdict->rate_bpm) ||
        verdict->rate_bpm >= verdict->threshold_bpm)
        return VERDICT_UNCONFIRMED;
    if (verdict->rate_bpm < verdict_floor_bpm(verdict))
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
    verdict.threshold_bpm = usual->baseline.rate_bpm * (1 + usual->large_percent / 100);
    verdict.c_threshold = c_threshold_on(view->settings, view->id.day);
    verdict.limits = view->settings->limits;
    if (isnan(view->rate_bpm))
        return verdict;

    rise_judge(view, &verdict);
    if (stays_beyond(view, EPISODE_LOW) || stays_beyond(view, EPISODE_HIGH))
        verdict.rule = limits_rule(&verdict.limits, verdict.rate_bpm);
    verdict.state = state_of(view, &verdict);
    return verdict;
}

#include "trend/rules.h"

#include <math.h>

#include "base/civil.h"
#include "trend/limits.h"
#include "trend/rise.h"

static enum verdict_state state_of(const struct slot_view *view, const struct verdict *verdict)
{
    if (verdict->rule != RULE_NONE)
        return verdict->rule == RULE_LOW_LIMIT ? VERDICT_LOW : VERDICT_RAISED;
    if (verdict->rate_bpm >= verdict->threshold_bpm)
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
    /* A slot's rate stands for most of its hours, so it needs no second one. */
    if (limits_either_passed(&verdict.limits, verdict.rate_bpm))
        verdict.rule = limits_rule(&verdict.limits, verdict.rate_bpm);
    verdict.state = state_of(view, &verdict);
    return verdict;
}

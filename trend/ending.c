#include "trend/ending.h"

#include <math.h>

#include "trend/escalation.h"
#include "trend/limits.h"

/* 1 for a rate that is still elevated, -1 for one under the usual range, and otherwise 0. */
static int side_of_usual(const struct usual *usual, double rate_bpm)
{
    double rise_percent = usual_rise_percent(usual, rate_bpm);
    return (rise_percent >= usual->elevated_percent) - (rise_percent < -usual->large_percent);
}

/* The readings that can show an end. */
struct counted {
    int32_t first_day;
    /* The last slot with a finding from outside. A slot's rate can hide what that found, so this
     * slot and the one being judged need readings from after it. */
    struct slot_id seen;
};

/* Whether nothing stands out in a slot's last recovery_days readings that count. */
static bool is_settled(const struct slot_view *view, enum slot_kind kind, struct counted counted)
{
    const struct history *history = &view->memories[kind].history;
    size_t first = history_find(history, counted.first_day);
    size_t needed = (size_t)view->settings->recovery_days;
    if (history->count - first >= needed)
        first = history->count - needed;
    else if (kind == view->id.kind)
        return false;
    for (size_t at = first; at < history->count; at++) {
        const struct reading *reading = &history->readings[at];
        bool is_too_early =
            (kind == counted.seen.kind || kind == view->id.kind) &&
            slot_number((struct slot_id){reading->day, kind}) <= slot_number(counted.seen);
        if (is_too_early || reading->raised ||
            side_of_usual(&view->usuals[kind], reading->rate_bpm) != 0 ||
            limits_either_passed(&view->settings->limits, reading->rate_bpm))
            return false;
    }
    return true;
}

/*
 * Whether a slot has long had no rate while this one had. Time alone is not enough: after weeks in
 * hospital every slot is about to be measured again.
 */
static bool is_abandoned(const struct slot_view *view, enum slot_kind kind)
{
    const struct history *history = &view->memories[kind].history;
    const struct history *measured = &view->memories[view->id.kind].history;
    int32_t last_day = history->readings[history->count - 1].day;
    return view->id.day - last_day >= view->settings->new_baseline_days &&
           measured->count - history_find(measured, last_day + 1) >=
               (size_t)view->settings->min_baseline_days;
}

/* A slot that stood out and then lost its rates is not settled, however long ago that was. */
static enum episode_outcome settled_outcome(const struct slot_view *view, struct counted counted)
{
    bool abandoned = false;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        if (is_settled(view, kind, counted))
            continue;
        if (!is_abandoned(view, kind))
            return OUTCOME_NONE;
        abandoned = true;
    }
    if (abandoned)
        return OUTCOME_UNMEASURED;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct history *history = &view->memories[kind].history;
        if (history_find(history, counted.first_day) < history->count &&
            view->usuals[kind].baseline.source == BASELINE_NONE)
            return OUTCOME_WITHIN_LIMITS;
    }
    return OUTCOME_RECOVERED;
}

/* Whether any rate of the window was beyond one limit. */
static bool has_lately_passed(const struct slot_view *view, enum episode_kind side)
{
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct history *history = &view->memories[kind].history;
        for (size_t at = history_find(history, window_start(view->settings, view->id.day));
             at < history->count; at++)
            if (limits_passed(&view->settings->limits, side, history->readings[at].rate_bpm))
                return true;
    }
    return false;
}

/* The rate is still off the baseline, at the level of the days that would replace it. */
static bool has_lasted(const struct slot_view *view)
{
    enum slot_kind kind = view->id.kind;
    double lasting_bpm =
        baseline_to_adopt_bpm(&view->memories[kind].history, view->settings, view->id.day);
    int side = side_of_usual(&view->usuals[kind], view->rate_bpm);
    return side != 0 && side_of_usual(&view->usuals[kind], lasting_bpm) == side &&
           100 * fabs(view->rate_bpm / lasting_bpm - 1) < view->settings->rise_percent &&
           !limits_either_passed(&view->settings->limits, lasting_bpm) &&
           !has_lately_passed(view, EPISODE_HIGH) && !has_lately_passed(view, EPISODE_LOW);
}

enum episode_outcome ending_of(const struct slot_view *view,
                               const struct episode episodes[EPISODE_KINDS])
{
    /* The readings that count are those of the window, and all since the episodes began. */
    struct counted counted = {window_start(view->settings, view->id.day)};
    bool is_old = true;
    for (const struct episode *episode = episodes; episode < episodes + EPISODE_KINDS; episode++) {
        if (!episode->open)
            continue;
        /* A rate that hovers at a limit would otherwise open and end an episode every few days. */
        if (episode->limit_reported && has_lately_passed(view, episode->kind))
            return OUTCOME_NONE;
        /* From the day before, whose later slots can have had a part in the alert. */
        counted.first_day = (int32_t)fmin(counted.first_day, episode->since_day - 1);
        if (slot_number(episode->seen) > slot_number(counted.seen))
            counted.seen = episode->seen;
        is_old &= view->id.day - episode->reported_day >= view->settings->new_baseline_days &&
                  !limits_either_passed(&view->settings->limits,
                                        escalation_seen_bpm(episode, view->id.day));
    }
    enum episode_outcome outcome = settled_outcome(view, counted);
    return outcome == OUTCOME_NONE && is_old && has_lasted(view) ? OUTCOME_NEW_BASELINE : outcome;
}

#include "trend/trend.h"

#include <assert.h>
#include <math.h>

#include "trend/ending.h"
#include "trend/escalation.h"
#include "trend/rules.h"

void trend_init(struct trend *trend, const struct trend_settings *settings)
{
    *trend = (struct trend){.settings = *settings, .first_counted = INT64_MIN};
}

static struct reading *last_reading(struct slot_memory *memory)
{
    return memory->history.count ? &memory->history.readings[memory->history.count - 1] : NULL;
}

static void add_reading(struct trend *trend, struct slot_id id, double rate_bpm)
{
    history_add(&trend->memories[id.kind].history,
                (struct reading){id.day, rate_bpm,
                                 .before_rebaseline = slot_number(id) < trend->first_counted});
}

/* The verdict's rate must be the last in its slot's history. */
static void remember(struct trend *trend, const struct verdict *verdict)
{
    struct slot_memory *memory = &trend->memories[verdict->id.kind];
    last_reading(memory)->raised = verdict->state == VERDICT_RAISED;
    last_reading(memory)->in_episode = verdict->in_episode;
    last_reading(memory)->beyond_limit = limits_either_passed(&verdict->limits, verdict->rate_bpm);
    memory->last_used = (struct baseline){verdict->baseline_source, verdict->baseline_bpm,
                                          verdict->spread_bpm, trend->settings.baseline_days};
    if (verdict->outcome == OUTCOME_NEW_BASELINE)
        for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
            baseline_adopt(&trend->memories[kind].history, &trend->settings, verdict->id.day);
}

void trend_recall(struct trend *trend, const struct verdict *verdict)
{
    if (isnan(verdict->rate_bpm))
        return;
    add_reading(trend, verdict->id, verdict->rate_bpm);
    remember(trend, verdict);
}

/* The accepted rate over the old baseline, if it is clearly up and inside the limits; else 1. */
static double accepted_ratio(const struct trend *trend)
{
    double old_bpm = trend->memories[trend->accepted.slot].last_used.rate_bpm;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS && !(old_bpm > 0); kind++)
        old_bpm = trend->memories[kind].last_used.rate_bpm;
    double ratio = trend->accepted.rate_bpm / old_bpm;
    bool is_up = old_bpm > 0 && ratio >= 1 + trend->settings.rise_percent / 200;
    return is_up && !limits_either_passed(&trend->settings.limits, trend->accepted.rate_bpm) ? ratio
                                                                                             : 1;
}

static struct baseline interim_baseline(const struct trend_settings *settings,
                                        struct slot_memory *memory, int32_t today, double ratio)
{
    const struct reading *last = last_reading(memory);
    struct baseline old = memory->last_used;
    if (!last || isnan(old.rate_bpm))
        return (struct baseline){BASELINE_NONE};
    /* Against the old baseline, the alert that was just closed would open again at once. A slot's
     * last rate may be from just before that alert, and so not be marked as raised. */
    bool is_up = last->rate_bpm >= old.rate_bpm * (1 + settings->rise_percent / 100);
    if ((last->raised || is_up) && !last->beyond_limit && today - last->day <= 1)
        return (struct baseline){BASELINE_PROVISIONAL, last->rate_bpm, old.spread_bpm,
                                 settings->min_baseline_days};
    if (ratio > 1 && old.source != BASELINE_BORROWED)
        return (struct baseline){BASELINE_PROVISIONAL, ratio * old.rate_bpm, old.spread_bpm,
                                 settings->min_baseline_days};
    old.source = old.source == BASELINE_BORROWED ? BASELINE_NONE : BASELINE_EARLIER;
    return old;
}

void trend_rebaseline(struct trend *trend, struct slot_id during)
{
    trend->first_counted = slot_number(during) + 1;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        struct slot_memory *memory = &trend->memories[kind];
        memory->interim =
            interim_baseline(&trend->settings, memory, during.day, accepted_ratio(trend));
        for (size_t at = 0; at < memory->history.count; at++)
            memory->history.readings[at].before_rebaseline = true;
    }
}

static bool is_any_open(const struct trend *trend)
{
    return trend->episodes[EPISODE_HIGH].open || trend->episodes[EPISODE_LOW].open;
}

/* Inside an episode a rate needs no rule to count as still raised. */
static enum verdict_state state_in_episodes(const struct trend *trend, const struct slot_view *view,
                                            const struct verdict *verdict)
{
    if (trend->episodes[EPISODE_LOW].open &&
        limits_passed(&verdict->limits, EPISODE_LOW, verdict->rate_bpm))
        return VERDICT_LOW;
    bool is_high = limits_passed(&verdict->limits, EPISODE_HIGH, verdict->rate_bpm) ||
                   verdict_rise_percent(verdict) >= view->usuals[view->id.kind].elevated_percent;
    if (trend->episodes[EPISODE_HIGH].open && is_high && verdict->rule == RULE_NONE)
        return VERDICT_RAISED;
    if (verdict->state != VERDICT_STABLE)
        return verdict->state;
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        if (slot_number(trend->episodes[kind].seen) == slot_number(view->id))
            return verdict_state_in_doubt(kind);
    bool is_fast = limits_is_fast_usual(verdict->baseline_bpm) && !trend->accepts_fast_usual;
    return is_fast ? VERDICT_UNCONFIRMED : VERDICT_STABLE;
}

static void follow_episodes(struct trend *trend, const struct slot_view *view,
                            struct verdict *verdict)
{
    verdict->state = state_in_episodes(trend, view, verdict);
    last_reading(&trend->memories[view->id.kind])->raised = verdict->state == VERDICT_RAISED;
    for (enum episode_kind kind = 0; kind < EPISODE_KINDS; kind++)
        escalation_follow(view, kind, &trend->episodes[kind], verdict);
    /* With a low episode open, the nurse already knows of the fall. */
    if (trend->episodes[EPISODE_HIGH].open && !trend->episodes[EPISODE_LOW].open)
        escalation_report_fall(view, &trend->episodes[EPISODE_HIGH], verdict);
    verdict->in_episode = is_any_open(trend);
    if (!verdict->in_episode || verdict->event != EPISODE_NO_CHANGE)
        return;
    verdict->outcome = ending_of(view, trend->episodes);
    if (verdict->outcome == OUTCOME_NONE)
        return;
    verdict->event = EPISODE_RESOLVED;
    verdict->episode_kind = trend->episodes[EPISODE_HIGH].open ? EPISODE_HIGH : EPISODE_LOW;
    trend->episodes[EPISODE_HIGH].open = trend->episodes[EPISODE_LOW].open = false;
}

void trend_usuals(struct trend *trend, int32_t today, struct usual usuals[SLOT_KINDS])
{
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
        history_expire(&trend->memories[kind].history, today);
    usual_of(usuals, trend->memories, &trend->settings, today);
}

static struct slot_view view_of(struct trend *trend, struct slot_id id, double rate_bpm)
{
    struct slot_view view = {&trend->settings, trend->memories, .id = id, .rate_bpm = rate_bpm};
    trend_usuals(trend, id.day, view.usuals);
    return view;
}

static struct verdict evaluate(struct trend *trend, struct slot_id id, double rate_bpm,
                               double used_s)
{
    const struct history *history = &trend->memories[id.kind].history;
    assert(history_find(history, id.day) == history->count);
    if (!isnan(rate_bpm))
        add_reading(trend, id, rate_bpm);

    struct slot_view view = view_of(trend, id, rate_bpm);
    view.used_s = used_s;
    struct verdict verdict = rules_apply(&view);
    verdict.in_episode = is_any_open(trend);
    if (!isnan(rate_bpm)) {
        follow_episodes(trend, &view, &verdict);
        remember(trend, &verdict);
    }
    return verdict;
}

struct verdict trend_evaluate_slot(struct trend *trend, const struct slot *slot)
{
    return evaluate(trend, slot->id, slot->rate_bpm, slot->state_s[THERAPY_IN_USE]);
}

struct verdict trend_evaluate(struct trend *trend, struct slot_id id, double rate_bpm)
{
    return evaluate(trend, id, rate_bpm, 0);
}

struct verdict trend_raise(struct trend *trend, const struct outside_finding *finding)
{
    struct slot_view view = view_of(trend, finding->id, NAN);
    struct verdict verdict = rules_apply(&view);
    verdict.rate_bpm = verdict.outside_bpm = view.rate_bpm = finding->rate_bpm;
    verdict.rule = finding->rule;
    verdict.state = finding->kind == EPISODE_LOW ? VERDICT_LOW : VERDICT_RAISED;
    verdict.in_episode = true;
    escalation_raise(&view, finding, &trend->episodes[finding->kind], &verdict);
    return verdict;
}

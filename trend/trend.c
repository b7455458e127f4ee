#include "trend/trend.h"

#include <assert.h>
#include <math.h>

#include "trend/rules.h"

void trend_init(struct trend *trend, const struct trend_settings *settings)
{
    *trend = (struct trend){.settings = *settings};
}

void trend_recall(struct trend *trend, const struct verdict *verdict)
{
    if (verdict->in_episode && !trend->in_run)
        trend->episode_day = verdict->id.day;
    trend->in_run = verdict->in_episode && verdict->event != EPISODE_RESOLVED;
    if (!isnan(verdict->rate_bpm))
        history_add(&trend->histories[verdict->id.kind],
                    (struct reading){verdict->id.day, verdict->rate_bpm,
                                     verdict->state == VERDICT_RAISED, verdict->in_episode});
    if (verdict->outcome == OUTCOME_NEW_BASELINE)
        for (int kind = 0; kind < SLOT_KINDS; kind++)
            history_adopt_episode(&trend->histories[kind], trend->episode_day);
}

/* How many of the window's latest readings in a row are not raised; all the days if none is. */
static int calm_days(const struct trend *trend, enum slot_kind kind, int32_t today)
{
    const struct history *history = &trend->histories[kind];
    size_t first = history_find(history, today - trend->settings.window_days + 1);
    for (size_t at = history->count; at > first; at--)
        if (history->readings[at - 1].raised)
            return (int)(history->count - at);
    return trend->settings.window_days;
}

/* Silence is no recovery: it takes a stable verdict, and no slot that is still high. */
static bool has_recovered(const struct trend *trend, const struct verdict *verdict)
{
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
        if (calm_days(trend, kind, verdict->id.day) + (kind == verdict->id.kind) <
            trend->settings.recovery_days)
            return false;
    return verdict->state == VERDICT_STABLE;
}

/* Time alone is not enough: after weeks in hospital there is nothing to make a baseline from. */
static bool has_lasted(const struct trend *trend, const struct verdict *verdict)
{
    const struct trend_settings *settings = &trend->settings;
    const struct history *history = &trend->histories[verdict->id.kind];
    int32_t today = verdict->id.day;
    int32_t from_day = (int32_t)fmax(trend->episode.opened.day, today - TREND_HISTORY_DAYS + 1);
    return !isnan(verdict->rate_bpm) &&
           today - trend->episode.reported_day >= settings->new_baseline_days &&
           history_find(history, today - settings->window_days + 1) >=
               history_find(history, from_day) + (size_t)settings->min_baseline_days;
}

/* It must hold for two days, and the other slots of a day already reported are no news. */
static bool has_worsened(const struct trend *trend, const struct finding *finding)
{
    return finding->verdict.id.day > trend->episode.reported_day &&
           finding->sustained_rise_percent >=
               trend->episode.reported_rise_percent + trend->settings.escalation_percent;
}

static void report(struct episode *episode, struct verdict *verdict, enum episode_event event)
{
    verdict->event = event;
    episode->level++;
    episode->reported_day = verdict->id.day;
    episode->reported_rise_percent = verdict_rise_percent(verdict);
}

static void resolve(struct episode *episode, struct verdict *verdict, enum episode_outcome outcome)
{
    verdict->event = EPISODE_RESOLVED;
    verdict->outcome = outcome;
    episode->open = false;
}

static void follow_episode(struct trend *trend, struct finding *finding)
{
    struct verdict *verdict = &finding->verdict;
    if (finding->elevated)
        verdict->state = VERDICT_RAISED;
    if (finding->elevated && has_worsened(trend, finding))
        report(&trend->episode, verdict, EPISODE_ESCALATED);
    else if (has_recovered(trend, verdict))
        resolve(&trend->episode, verdict, OUTCOME_RECOVERED);
    else if (has_lasted(trend, verdict))
        resolve(&trend->episode, verdict, OUTCOME_NEW_BASELINE);
}

struct verdict trend_evaluate(struct trend *trend, struct slot_id id, double rate_bpm)
{
    assert(history_find(&trend->histories[id.kind], id.day) == trend->histories[id.kind].count);
    struct finding finding = rules_apply(&trend->settings, trend->histories, id, rate_bpm);
    struct verdict *verdict = &finding.verdict;
    verdict->in_episode = trend->episode.open || verdict->rule != RULE_NONE;
    if (trend->episode.open) {
        follow_episode(trend, &finding);
    } else if (verdict->rule != RULE_NONE) {
        trend->episode =
            (struct episode){.open = true, .opened = id, .since_day = finding.since_day};
        report(&trend->episode, verdict, EPISODE_OPENED);
    }
    trend_recall(trend, verdict);
    return *verdict;
}

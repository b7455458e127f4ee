#include "trend/escalation.h"

#include <math.h>

#include "trend/limits.h"

/* An hour varies more than a slot does, and has no second one to bear it out. */
static const double STEPS_FOR_HOURS = 2;

enum {
    /* A slot with no rate for longer stops holding up the bar, which would hide a rise in the
     * others. It is the longer gap of someone who is measured twice a week. */
    STILL_MEASURED_DAYS = 4
};

/* How bad a rate is: its rise over the baseline, or else how far it is beyond the limit. */
static double severity_percent(const struct slot_view *view, enum episode_kind kind,
                               enum slot_kind slot, double rate_bpm)
{
    double rise_percent = usual_rise_percent(&view->usuals[slot], rate_bpm);
    return kind == EPISODE_HIGH && !isnan(rise_percent)
               ? rise_percent
               : limits_excess_percent(&view->settings->limits, kind, rate_bpm);
}

/* Hours run across slots, so one rate must be as bad in each. It is taken at its worst. */
static double outside_severity_percent(const struct slot_view *view, enum episode_kind kind,
                                       double rate_bpm)
{
    double worst_percent = NAN;
    for (enum slot_kind slot = 0; slot < SLOT_KINDS; slot++)
        worst_percent = fmax(worst_percent, severity_percent(view, kind, slot, rate_bpm));
    return worst_percent;
}

double escalation_seen_bpm(const struct episode *episode, int32_t today)
{
    if (episode->seen.day >= today)
        return limits_worse(episode->kind, episode->seen_bpm, episode->day_before_bpm);
    return episode->seen.day == today - 1 ? episode->seen_bpm : NAN;
}

/* The worst of two days' hours, and of the last two readings of each slot that is still measured.
 */
struct worst {
    double severity_percent;
    double limit_excess_percent;
};

static struct worst worst_of_late(const struct slot_view *view, const struct episode *episode)
{
    enum episode_kind kind = episode->kind;
    double seen_bpm = escalation_seen_bpm(episode, view->id.day);
    struct worst worst = {outside_severity_percent(view, kind, seen_bpm),
                          limits_excess_percent(&view->settings->limits, kind, seen_bpm)};
    for (enum slot_kind slot = 0; slot < SLOT_KINDS; slot++) {
        const struct history *history = &view->memories[slot].history;
        if (history_find(history, view->id.day - STILL_MEASURED_DAYS) == history->count)
            continue;
        for (size_t at = history->count; at > 0 && history->count - at < 2; at--) {
            const struct reading *reading = &history->readings[at - 1];
            worst.severity_percent =
                fmax(worst.severity_percent, severity_percent(view, kind, slot, reading->rate_bpm));
            worst.limit_excess_percent =
                fmax(worst.limit_excess_percent,
                     limits_excess_percent(&view->settings->limits, kind, reading->rate_bpm));
        }
    }
    return worst;
}

static bool has_fired(const struct verdict *verdict, enum episode_kind kind)
{
    return verdict->rule != RULE_NONE && (verdict->rule == RULE_LOW_LIMIT) == (kind == EPISODE_LOW);
}

static bool is_limit_rule(enum verdict_rule rule)
{
    return rule == RULE_HIGH_LIMIT || rule == RULE_LOW_LIMIT;
}

/* The further rise that is news. It must stand out from the variation, which grows with the rate;
 * otherwise nearly every long episode would escalate by chance. */
static double step_percent(const struct slot_view *view, const struct episode *episode)
{
    double varied_percent =
        view->usuals[view->id.kind].varied_percent * (1 + episode->bar_percent / 100);
    return episode->kind == EPISODE_HIGH ? fmax(view->settings->escalation_percent, varied_percent)
                                         : view->settings->escalation_percent;
}

/* A limit that is newly passed, or this slot's last two rates both a step above the bar. */
static bool is_news(const struct slot_view *view, const struct episode *episode,
                    const struct verdict *verdict)
{
    if (is_limit_rule(verdict->rule) && !episode->limit_reported)
        return true;
    enum slot_kind slot = view->id.kind;
    double previous_bpm = history_previous_rate(&view->memories[slot].history, view->id.day);
    double news_percent = episode->bar_percent + step_percent(view, episode);
    return severity_percent(view, episode->kind, slot, view->rate_bpm) >= news_percent &&
           severity_percent(view, episode->kind, slot, previous_bpm) >= news_percent;
}

/* It is no worse than was last reported, so it is news only because it had eased in between. */
static bool is_relapse(const struct slot_view *view, const struct episode *episode)
{
    return severity_percent(view, episode->kind, view->id.kind, view->rate_bpm) <
           episode->reported_rise_percent + step_percent(view, episode);
}

static void report(const struct slot_view *view, struct episode *episode, struct verdict *verdict)
{
    verdict->event = episode->level == 0 ? EPISODE_OPENED : EPISODE_ESCALATED;
    verdict->episode_kind = episode->kind;
    episode->level++;
    episode->reported_day = view->id.day;
    episode->reported_rise_percent =
        severity_percent(view, episode->kind, view->id.kind, view->rate_bpm);
    episode->bar_percent = worst_of_late(view, episode).severity_percent;
    episode->limit_reported |= is_limit_rule(verdict->rule);
    episode->fall_reported = verdict->rule == RULE_FALL;
}

static void note_easing(const struct slot_view *view, struct episode *episode)
{
    struct worst worst = worst_of_late(view, episode);
    episode->bar_percent = fmin(episode->bar_percent, worst.severity_percent);
    if (worst.limit_excess_percent <= -LIMIT_NEAR_PERCENT)
        episode->limit_reported = false;
}

void escalation_report_fall(const struct slot_view *view, struct episode *high,
                            struct verdict *verdict)
{
    double previous_bpm =
        history_previous_rate(&view->memories[view->id.kind].history, view->id.day);
    if (high->fall_reported || verdict->state != VERDICT_BELOW_USUAL ||
        !(previous_bpm < verdict_floor_bpm(verdict)))
        return;
    verdict->rule = RULE_FALL;
    report(view, high, verdict);
}

/* The first of the days in a row on which this slot was elevated or beyond the limit. */
static int32_t first_day_of_run(const struct slot_view *view, enum episode_kind kind)
{
    const struct usual *usual = &view->usuals[view->id.kind];
    const struct history *history = &view->memories[view->id.kind].history;
    int32_t day = view->id.day;
    for (size_t at = history_find(history, day); at > 0; at--) {
        const struct reading *reading = &history->readings[at - 1];
        bool leads_up = limits_passed(&view->settings->limits, kind, reading->rate_bpm) ||
                        (kind == EPISODE_HIGH &&
                         usual_rise_percent(usual, reading->rate_bpm) >= usual->elevated_percent);
        if (!leads_up || reading_is_closed(reading) || day - reading->day > MAX_NEIGHBOUR_DAYS)
            break;
        day = reading->day;
    }
    return day;
}

void escalation_follow(const struct slot_view *view, enum episode_kind kind,
                       struct episode *episode, struct verdict *verdict)
{
    bool fired = has_fired(verdict, kind);
    if (fired && !episode->open) {
        *episode = (struct episode){.open = true,
                                    .kind = kind,
                                    .opened = view->id,
                                    .since_day = first_day_of_run(view, kind)};
        report(view, episode, verdict);
    } else if (fired && is_news(view, episode, verdict)) {
        if (!is_limit_rule(verdict->rule) && is_relapse(view, episode))
            verdict->rule = RULE_RELAPSE;
        report(view, episode, verdict);
    } else if (episode->open) {
        note_easing(view, episode);
    }
}

static void note_seen(struct episode *episode, const struct outside_finding *finding)
{
    if (finding->id.day != episode->seen.day) {
        episode->day_before_bpm = escalation_seen_bpm(episode, finding->id.day);
        episode->seen_bpm = NAN;
    }
    episode->seen = finding->id;
    episode->seen_bpm = limits_worse(episode->kind, episode->seen_bpm, finding->rate_bpm);
}

void escalation_raise(const struct slot_view *view, const struct outside_finding *finding,
                      struct episode *episode, struct verdict *verdict)
{
    bool is_told = !episode->open || finding->is_worse ||
                   (is_limit_rule(finding->rule) && !episode->limit_reported) ||
                   outside_severity_percent(view, finding->kind, finding->rate_bpm) >=
                       episode->bar_percent + STEPS_FOR_HOURS * step_percent(view, episode);
    if (!episode->open)
        *episode = (struct episode){
            .open = true,
            .kind = finding->kind,
            .opened = finding->id,
            .since_day = (int32_t)fmin(finding->since_day, first_day_of_run(view, finding->kind))};
    note_seen(episode, finding);
    if (!is_told)
        return;
    if (finding->rule == RULE_HOURS && episode->level > 0 && is_relapse(view, episode))
        verdict->rule = RULE_RELAPSE;
    report(view, episode, verdict);
    /* A rate just inside the limit is about to cross it by chance, which is no news. */
    episode->limit_reported |= limits_excess_percent(&view->settings->limits, finding->kind,
                                                     finding->rate_bpm) > -LIMIT_NEAR_PERCENT;
}

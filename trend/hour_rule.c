#include "trend/hour_rule.h"

#include <math.h>

#include "base/memory.h"
#include "trend/limits.h"

/* Limits are compared with rates to one decimal, as those are shown. */
static const double ROUNDING_BPM = 0.05;

/* A rate at the high limit is measured to either side of it. So for a patient whose usual rate is
 * far lower, the hour counts from a little under the limit. */
static double high_for_an_hour(const struct rate_limits *limits, double usual_bpm)
{
    double near_bpm = limits->high_bpm * (1 - LIMIT_NEAR_PERCENT / 100);
    double high_bpm = limits->high_bpm - ROUNDING_BPM;
    return isnan(usual_bpm) ? high_bpm
                            : fmin(high_bpm, fmax(near_bpm, HOURS_FAST_RATIO * usual_bpm));
}

static double high_for_hours(const struct rate_limits *limits, double usual_bpm)
{
    (void)limits;
    return HOURS_FAST_RATIO * usual_bpm;
}

static double low_for_hours(const struct rate_limits *limits, double usual_bpm)
{
    (void)usual_bpm;
    return limits->low_bpm - ROUNDING_BPM;
}

/* The first row that holds is the finding. docs/alerts.md has the same table. */
static const struct way {
    enum episode_kind kind;
    double lasts_s;
    double (*value_bpm)(const struct rate_limits *limits, double usual_bpm);
    double enough_s; /* 0 for four fifths */
} WAYS[] = {
    /* A walk, the stairs and a wash can fill an hour, but seldom with only one calmer step. */
    {EPISODE_HIGH, 70 * MINUTE_S, high_for_an_hour, HOUR_S + 1},
    {EPISODE_HIGH, 100 * MINUTE_S, high_for_an_hour},
    {EPISODE_HIGH, 3 * HOUR_S, high_for_hours},
    /* Deep sleep and pauses can slow a well person for a while, so this takes longer. */
    {EPISODE_LOW, 2 * HOUR_S, low_for_hours},
};

struct hour_rule hour_rule_of(struct trend *trend, const struct slot *slot)
{
    struct hour_rule rule = {trend->settings.limits, slot->id, slot->start_s, NAN, NAN, INT64_MIN};
    if (trend->settings.rule == TREND_PLAIN)
        return rule;
    struct usual usuals[SLOT_KINDS];
    trend_usuals(trend, slot->id.day, usuals);
    rule.usual_bpm = usuals[slot->id.kind].baseline.rate_bpm;
    rule.usual_before_bpm = usuals[slot_numbered(slot_number(slot->id) - 1).kind].baseline.rate_bpm;
    return rule;
}

static struct sustained_limit limit_of(const struct way *way, const struct hour_rule *rule,
                                       double usual_bpm)
{
    return (struct sustained_limit){way->kind == EPISODE_LOW ? LIMIT_UNDER : LIMIT_AT_OR_ABOVE,
                                    way->value_bpm(&rule->limits, usual_bpm), way->lasts_s,
                                    .enough_s = way->enough_s};
}

static struct outside_finding finding_of(const struct way *way, const struct hour_rule *rule,
                                         double rate_bpm, int32_t since_day)
{
    enum verdict_rule name = limits_rule(&rule->limits, rate_bpm);
    return (struct outside_finding){way->kind, name == RULE_NONE ? RULE_HOURS : name, rule->id,
                                    rate_bpm, since_day};
}

static struct sustained judge_way(const struct way *way, const struct hour_rule *rule,
                                  double usual_bpm, const struct trace *trace, int64_t now_s)
{
    struct sustained_limit limit = limit_of(way, rule, usual_bpm);
    if (!sustained_is_beyond(&limit, trace->steps[trace->count - 1].value))
        return (struct sustained){SUSTAINED_UNKNOWN};
    size_t first = 0;
    while (first < trace->count && trace->steps[first].start_s < rule->counted_from_s)
        first++;
    return sustained_judge(&limit, trace->steps + first, trace->count - first, now_s);
}

struct hour_finding hour_rule_judge(const struct hour_rule *rule, const struct trace *trace,
                                    int64_t now_s)
{
    for (const struct way *way = WAYS; trace->count > 0 && way < WAYS + COUNT_OF(WAYS); way++) {
        double usual_bpm = rule->usual_bpm;
        struct sustained hours = judge_way(way, rule, usual_bpm, trace, now_s);
        /* The evening's ordinary rate is no rise just because the night has begun. */
        if (hours.state == SUSTAINED_BEYOND && hours.from_s < rule->start_s &&
            rule->usual_before_bpm > usual_bpm) {
            usual_bpm = rule->usual_before_bpm;
            hours = judge_way(way, rule, usual_bpm, trace, now_s);
        }
        if (hours.state == SUSTAINED_BEYOND)
            return (struct hour_finding){
                finding_of(way, rule, hours.median, civil_local_day(hours.from_s, NULL)), hours,
                usual_bpm};
    }
    return (struct hour_finding){0};
}

struct outside_finding hour_rule_judge_slot(const struct hour_rule *rule, const struct slot *slot)
{
    for (const struct way *way = WAYS; way < WAYS + COUNT_OF(WAYS); way++) {
        struct sustained_limit limit = limit_of(way, rule, rule->usual_bpm);
        if (slot->state_s[THERAPY_IN_USE] >= way->lasts_s &&
            sustained_is_beyond(&limit, slot->rate_bpm))
            return finding_of(way, rule, slot->rate_bpm, slot->id.day);
    }
    return (struct outside_finding){0};
}

#include "trend/hours.h"

#include <math.h>

#include "base/memory.h"
#include "base/stats.h"
#include "trend/limits.h"

enum {
    /* Of an hour. Twenty fast minutes after the stairs are then less than half of it. */
    MIN_USED_S = 45 * MINUTE_S,
    /* Three steps, so that one misread phase cannot set the hour's rate. */
    MIN_VALUED_S = 3 * TRACE_STEP_S,
};

/* The place of the first step that starts at a time or later. */
static size_t find_step(const struct trace_step *steps, size_t count, int64_t time_s)
{
    while (count > 0 && steps[count - 1].start_s >= time_s)
        count--;
    return count;
}

/* Of the 60 minutes up to `end_s`. NAN if too little of them was in use, or gave a rate. */
static double hours_rate(const struct trace_step *steps, size_t count, int64_t end_s)
{
    size_t end = find_step(steps, count, end_s);
    size_t first = find_step(steps, end, end_s - HOUR_S);
    double used_s = 0, valued_s = 0;
    for (size_t at = first; at < end; at++) {
        used_s += steps[at].duration_s;
        valued_s += isnan(steps[at].value) ? 0 : steps[at].duration_s;
    }
    return used_s >= MIN_USED_S && valued_s >= MIN_VALUED_S
               ? trace_median(steps + first, end - first)
               : NAN;
}

struct span_hours hours_of_span(const struct trace_step *steps, size_t count, int64_t start_s,
                                int64_t end_s)
{
    struct span_hours hours = {start_s, .highest_bpm = NAN, .lowest_bpm = NAN};
    for (int64_t at_s = start_s; at_s < end_s && hours.count < MAX_HOURS; at_s += HOUR_S) {
        double rate_bpm = hours_rate(steps, count, at_s + HOUR_S < end_s ? at_s + HOUR_S : end_s);
        hours.rates_bpm[hours.count++] = rate_bpm;
        hours.highest_bpm = fmax(hours.highest_bpm, rate_bpm);
        hours.lowest_bpm = fmin(hours.lowest_bpm, rate_bpm);
    }
    return hours;
}

struct hour hours_beyond(const struct trace_step *steps, size_t count, int64_t now_s,
                         const struct rate_limits *limits, enum episode_kind side)
{
    struct hour worst = {0, NAN};
    int64_t end_s = now_s - now_s % TRACE_STEP_S - DAY_S;
    /* Only an hour that holds a step beyond the limit can be beyond it. */
    for (size_t at = find_step(steps, count, end_s - HOUR_S); at < count; at++) {
        if (!limits_passed(limits, side, steps[at].value))
            continue;
        if (end_s <= steps[at].start_s)
            end_s = steps[at].start_s + TRACE_STEP_S;
        for (; end_s <= steps[at].start_s + HOUR_S; end_s += TRACE_STEP_S) {
            double rate_bpm = hours_rate(steps, count, end_s);
            if (limits_passed(limits, side, rate_bpm) &&
                limits_worse(side, rate_bpm, worst.rate_bpm) == rate_bpm)
                worst = (struct hour){end_s < now_s ? end_s : now_s, rate_bpm};
        }
    }
    return worst;
}

void hours_withhold_stable(struct verdict *verdict, const struct trace *trace, int64_t end_s)
{
    for (enum episode_kind side = 0; side < EPISODE_KINDS; side++)
        if (verdict->state == VERDICT_STABLE &&
            !isnan(
                hours_beyond(trace->steps, trace->count, end_s, &verdict->limits, side).rate_bpm))
            verdict->state = verdict_state_in_doubt(side);
}

static size_t hour_of(const struct slot *slot, int64_t time_s)
{
    return (size_t)stats_clamp((double)(time_s - slot->start_s) / HOUR_S, 0, MAX_HOURS - 1);
}

double hours_slot_rate(const struct slot *slot, const struct timed_rate *rates, size_t count,
                       const struct trace *trace)
{
    double used_s[MAX_HOURS] = {0}, rated_s[MAX_HOURS] = {0};
    size_t end = find_step(trace->steps, trace->count, slot->end_s);
    for (size_t at = find_step(trace->steps, end, slot->start_s); at < end; at++)
        used_s[hour_of(slot, trace->steps[at].start_s)] += trace->steps[at].duration_s;
    for (size_t i = 0; i < count; i++)
        rated_s[hour_of(slot, rates[i].start_s)] += rates[i].duration_s;

    double with_rates_s = 0, without_s = 0;
    for (size_t hour = 0; hour < MAX_HOURS; hour++) {
        used_s[hour] = fmax(used_s[hour], rated_s[hour]);
        *(rated_s[hour] > 0 ? &with_rates_s : &without_s) += used_s[hour];
    }
    if (without_s > with_rates_s)
        return NAN;
    AUTO(free) struct weighted *weighted = memory_new(count + 1, sizeof *weighted);
    for (size_t i = 0; i < count; i++) {
        size_t hour = hour_of(slot, rates[i].start_s);
        weighted[i] = (struct weighted){rates[i].rate_bpm,
                                        rates[i].duration_s * used_s[hour] / rated_s[hour]};
    }
    return stats_weighted_median(weighted, count);
}

struct latest_use hours_latest_use(const struct trace *trace, double most_s, int64_t not_before_s)
{
    struct latest_use use = {0};
    size_t first = trace->count;
    for (; first > 0 && use.used_s < most_s && trace->steps[first - 1].start_s >= not_before_s;
         first--) {
        const struct trace_step *step = &trace->steps[first - 1];
        use.used_s += step->duration_s;
        use.rated_s += step->measured_s;
        use.from_s = step->start_s;
        use.to_s = use.to_s ? use.to_s : trace_step_end_s(step);
    }
    use.steps = trace->steps + first;
    use.count = trace->count - first;
    return use;
}

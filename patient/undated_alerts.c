#include "patient/undated_alerts.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "patient/notices.h"
#include "patient/queue.h"
#include "patient/rate_alerts.h"
#include "trend/limits.h"
#include "uplink/message/news.h"

/* A stretch stands in for a slot. It ends after as long, or with a boot that gave enough rates. */
static const double STRETCH_S = 8 * HOUR_S;
static const double ENOUGH_ALONE_S = 2 * HOUR_S;
static const double LEAST_MEASURED_S = 20 * MINUTE_S; /* less gives no rate */

struct stretch_list {
    struct undated_stretch *items;
    size_t count;

    struct undated_stretch open;
    double open_s; /* how long it has lasted, with or without rates */
    double *rates_bpm;
    size_t rates;
};

static void end_stretch(struct stretch_list *list)
{
    if (list->open.measured_s >= LEAST_MEASURED_S) {
        list->open.rate_bpm = stats_median(list->rates_bpm, list->rates);
        list->items = memory_resize(list->items, list->count + 1, sizeof *list->items);
        list->items[list->count++] = list->open;
    }
    list->open.measured_s = list->open_s = 0;
    list->rates = 0;
}

static void add_boot(struct stretch_list *list, const struct undated_boot *boot,
                     const struct phase *phases, size_t count)
{
    list->rates_bpm = memory_resize(list->rates_bpm, list->rates + count + 1, sizeof(double));
    for (const struct phase *phase = phases; phase < phases + count; phase++) {
        if (!isnan(phase->rate_bpm)) {
            if (list->rates == 0)
                list->open.not_before_s = undated_earliest_s(boot, phase->start_s);
            list->open.not_after_s = undated_latest_s(boot, phase->start_s + phase->duration_s);
            list->open.measured_s += phase->duration_s;
            list->rates_bpm[list->rates++] = phase->rate_bpm;
        }
        list->open_s += list->rates > 0 ? phase->duration_s : 0;
        if (list->open_s >= STRETCH_S)
            end_stretch(list);
    }
    if (list->open.measured_s >= ENOUGH_ALONE_S)
        end_stretch(list);
}

/* What is usual in the slots that have a baseline. An undated rate may be from any of them. */
struct usual_slots {
    double thresholds_bpm[SLOT_KINDS]; /* lowest first */
    size_t count;
    double highest_baseline_bpm; /* NAN if there is none */
};

/* A borrowed baseline is only a guess, and a slot that is no longer used has no part in it. */
static struct usual_slots usual_slots_of(struct trend *trend, int32_t today)
{
    struct usual usuals[SLOT_KINDS];
    trend_usuals(trend, today, usuals);
    int32_t last_days[SLOT_KINDS] = {0}, newest_day = 0;
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        const struct history *history = &trend->memories[kind].history;
        if (history->count > 0 && usuals[kind].baseline.source < BASELINE_BORROWED)
            last_days[kind] = history->readings[history->count - 1].day;
        newest_day = last_days[kind] > newest_day ? last_days[kind] : newest_day;
    }
    struct usual_slots usual = {.highest_baseline_bpm = NAN};
    for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++) {
        double baseline_bpm = usuals[kind].baseline.rate_bpm;
        if (!last_days[kind] || last_days[kind] < window_start(&trend->settings, newest_day))
            continue;
        usual.thresholds_bpm[usual.count++] = baseline_bpm * (1 + usuals[kind].large_percent / 100);
        usual.highest_baseline_bpm = fmax(usual.highest_baseline_bpm, baseline_bpm);
    }
    stats_sort(usual.thresholds_bpm, usual.count);
    return usual;
}

/*
 * If the stretches that end with `last` show a rise, gives the one to tell of; else NULL. They do
 * if two are above the range of every slot, or if one for each slot is above a range of its own,
 * the lowest rate taken with the lowest range.
 */
static const struct undated_stretch *rise_ending_with(const struct usual_slots *usual,
                                                      const struct undated_stretch *stretches,
                                                      size_t last)
{
    if (usual->count == 0 || last == 0)
        return NULL;
    const struct undated_stretch *highest = &stretches[last];
    double top_bpm = usual->thresholds_bpm[usual->count - 1];
    if (highest->rate_bpm >= top_bpm && stretches[last - 1].rate_bpm >= top_bpm)
        return highest;
    if (usual->count < 2 || last + 1 < usual->count)
        return NULL;
    double rates_bpm[SLOT_KINDS];
    for (size_t i = 0; i < usual->count; i++) {
        rates_bpm[i] = stretches[last - i].rate_bpm;
        highest = rates_bpm[i] > highest->rate_bpm ? &stretches[last - i] : highest;
    }
    stats_sort(rates_bpm, usual->count);
    for (size_t i = 0; i < usual->count; i++)
        if (rates_bpm[i] < usual->thresholds_bpm[i])
            return NULL;
    return highest;
}

/* The boots' phases, laid end to end on one trace, and held to the rule on the hours. */
struct undated_hours {
    struct hour_rule rule;
    struct trace trace;
    double offset_s;              /* from a boot's steady clock to the trace's */
    double earliest_s;            /* the Unix time before which no boot began, or NAN */
    struct undated_stretch found; /* the last run of findings; its `measured_s` is 0 if none */
    struct hour_finding last;     /* of that run */
};

static void note_finding(struct undated_hours *hours, const struct undated_boot *boot,
                         struct hour_finding finding)
{
    struct undated_stretch *found = &hours->found;
    bool goes_on = found->measured_s > 0 && finding.outside.kind == hours->last.outside.kind &&
                   finding.hours.from_s <= hours->last.hours.to_s;
    if (goes_on) {
        found->measured_s += (double)(finding.hours.to_s - hours->last.hours.to_s);
        found->rate_bpm = limits_worse(finding.outside.kind, found->rate_bpm, finding.hours.median);
    } else {
        double from_s = (double)finding.hours.from_s - hours->offset_s;
        found->not_before_s =
            from_s < boot->first_s ? hours->earliest_s : undated_earliest_s(boot, from_s);
        found->measured_s = finding.hours.measured_s;
        found->rate_bpm = finding.hours.median;
    }
    found->not_after_s =
        undated_latest_s(boot, fmin((double)finding.hours.to_s - hours->offset_s, boot->last_s));
    hours->last = finding;
}

static void judge_boot(struct undated_hours *hours, const struct undated_boot *boot,
                       const struct phase *phases, size_t count)
{
    const struct trace *trace = &hours->trace;
    int64_t start_s = trace->count > 0 ? trace_step_end_s(&trace->steps[trace->count - 1]) : DAY_S;
    hours->offset_s = (double)start_s - boot->first_s;
    for (const struct phase *phase = phases; phase < phases + count; phase++) {
        if (phase->state != THERAPY_IN_USE)
            continue;
        double time_s = phase->start_s + hours->offset_s;
        int64_t end_s = llround(time_s + phase->duration_s);
        trace_add(&hours->trace, time_s, phase->duration_s, phase->rate_bpm);
        if (end_s / TRACE_STEP_S == llround(time_s) / TRACE_STEP_S)
            continue;
        struct hour_finding finding = hour_rule_judge(&hours->rule, trace, end_s);
        if (finding.outside.rule != RULE_NONE)
            note_finding(hours, boot, finding);
    }
}

/* Of what the hours showed; or else of the latest stretch that calls for one. */
static void queue_alert(struct transaction *work, const struct undated_hours *hours,
                        const struct usual_slots *usual, const struct stretch_list *list)
{
    const struct undated_stretch *told = hours->found.measured_s > 0 ? &hours->found : NULL;
    for (size_t i = list->count; !told && i-- > 0;)
        told = rise_ending_with(usual, list->items, i);
    if (!told)
        return;
    const struct rate_limits *limits = &hours->rule.limits;
    enum verdict_rule rule = limits_rule(limits, told->rate_bpm);
    struct news news = news_of_undated_rate(&work->sender, told,
                                            rule == RULE_LOW_LIMIT    ? limits->low_bpm
                                            : rule == RULE_HIGH_LIMIT ? limits->high_bpm
                                                                      : NAN);
    notices_tell(work, &news);
}

void undated_alerts_queue(struct transaction *work, const struct undated_boot *boots, size_t count)
{
    struct slot_id open = work->patient->open.slot.id;
    AUTO(free) struct trend *trend = rate_alerts_load(work, open);
    struct usual_slots usual = usual_slots_of(trend, open.day);
    struct stretch_list list = {.open.usual_bpm = usual.highest_baseline_bpm};
    AUTO(free) struct undated_hours *hours = memory_new(1, sizeof *hours);
    hours->rule =
        (struct hour_rule){trend->settings.limits, .usual_bpm = usual.highest_baseline_bpm};
    hours->found.usual_bpm = usual.highest_baseline_bpm;
    hours->earliest_s = boots[0].not_before_s;
    for (const struct undated_boot *boot = boots; boot < boots + count; boot++) {
        size_t phase_count;
        AUTO(free)
        struct phase *phases = store_undated_phases(work->store, boot->number, &phase_count);
        add_boot(&list, boot, phases, phase_count);
        judge_boot(hours, boot, phases, phase_count);
    }
    end_stretch(&list);
    queue_alert(work, hours, &usual, &list);
    if (list.count > 0)
        queue_message(work, message_undated_rates(&work->sender, list.items, list.count));
    free(list.items);
    free(list.rates_bpm);
}

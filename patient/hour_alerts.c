#include "patient/hour_alerts.h"

#include <math.h>

#include "patient/rate_alerts.h"
#include "patient/slot_rates.h"
#include "patient/traces.h"
#include "trend/limits.h"
#include "uplink/message/hours.h"

static void load_rule(struct transaction *work, const void *context)
{
    struct hour_rule *const *rule = context;
    const struct slot *slot = &work->patient->open.slot;
    AUTO(free) struct trend *trend = rate_alerts_load(work, slot->id);
    **rule = hour_rule_of(trend, slot);
    (*rule)->counted_from_s = work->record.baseline_from_s;
}

/* New limits and a new baseline both come with a message, so `sequence` tells of either. */
static void refresh(struct patient *patient)
{
    struct hour_watch *watch = &patient->hour_watch;
    if (watch->is_loaded && watch->sequence == patient->record.sequence &&
        slot_number(watch->rule.id) == slot_number(patient->open.slot.id))
        return;
    struct hour_rule *rule = &watch->rule;
    watch->is_loaded = patient_write(patient, load_rule, (const void *)&rule);
    watch->sequence = patient->record.sequence;
    watch->given_bpm[EPISODE_HIGH] = watch->given_bpm[EPISODE_LOW] = NAN;
}

struct raising {
    const struct hour_finding *finding;
    int64_t now_s;
    bool *is_given;
};

static void write_finding(struct transaction *work, const void *context)
{
    const struct raising *raising = context;
    const struct hour_finding *finding = raising->finding;
    const struct patient *patient = work->patient;
    traces_save(work);
    *raising->is_given =
        slot_rates_origin(work, finding->hours.from_s, finding->hours.to_s) != ORIGIN_MACHINE;
    if (!*raising->is_given)
        return;
    struct span_hours hours = hours_of_span(patient->rate_trace.steps, patient->rate_trace.count,
                                            patient->open.slot.start_s, raising->now_s);
    json_auto_t *data = json_pack("{so}", "hours", hours_json(&hours));
    rate_alerts_raise(work, &finding->outside,
                      hours_sentence(finding, &patient->hour_watch.rule.limits).text, data);
}

static void write_traces(struct transaction *work, const void *unused)
{
    (void)unused;
    traces_save(work);
}

/* The status reads the stored steps, and must not stay stable until the next routine save. */
static void save_if_beyond(struct patient *patient)
{
    const struct trace *trace = &patient->rate_trace;
    const struct notice *notices = patient->notices.of;
    if (limits_either_passed(&patient->hour_watch.rule.limits,
                             trace->steps[trace->count - 1].value) &&
        !notices[NOTICE_RAISED_RATE].open && !notices[NOTICE_LOW_RATE].open)
        patient_write(patient, write_traces, NULL);
}

void hour_alerts_judge(struct patient *patient, int64_t now_s)
{
    const struct trace *trace = &patient->rate_trace;
    if (!trace_is_current(trace, now_s))
        return;
    refresh(patient);
    struct hour_watch *watch = &patient->hour_watch;
    if (!watch->is_loaded)
        return;
    struct hour_finding finding = hour_rule_judge(&watch->rule, trace, now_s);
    if (finding.outside.rule == RULE_NONE) {
        save_if_beyond(patient);
        return;
    }
    /* Within a slot, a rate that is no worse than one before it changes nothing. */
    double *given_bpm = &watch->given_bpm[finding.outside.kind];
    if (limits_worse(finding.outside.kind, finding.hours.median, *given_bpm) == *given_bpm)
        return;
    bool is_given = false;
    if (patient_write(patient, write_finding, &(struct raising){&finding, now_s, &is_given}) &&
        is_given)
        *given_bpm = finding.hours.median;
}

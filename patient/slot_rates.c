#include "patient/slot_rates.h"

#include <math.h>

#include "base/memory.h"
#include "patient/slot_oximetry.h"
#include "patient/slot_signals.h"
#include "storage/traces.h"

struct withdrawn_span {
    int64_t from_s, to_s;
};

static void write_withdrawal(struct transaction *work, const void *context)
{
    const struct withdrawn_span *span = context;
    store_put_open_rates(work->store, &work->patient->rates);
    store_withdraw_rates(work->store, span->from_s, span->to_s, phase_reason_name(REASON_LEARNING));
}

static void write_withdrawn_steps(struct transaction *work, const void *context)
{
    const struct withdrawn_span *span = context;
    store_withdraw_trace(work->store, TRACE_RATE_KEY, span->from_s, span->to_s);
}

static void withdraw_steps(struct patient *patient, int64_t from_s, int64_t to_s)
{
    trace_withdraw(&patient->rate_trace, from_s, to_s);
    patient_write(patient, write_withdrawn_steps, &(struct withdrawn_span){from_s, to_s});
}

void slot_rates_withdraw(struct patient *patient, const struct phase *phase, double start_s)
{
    struct open_slot *open = &patient->open;
    double slack_s = phase->duration_s / 2; /* a phase's start is stored in whole seconds */
    struct withdrawn_span span = {
        (int64_t)fmax(start_s - phase->withdrawn_from_s - slack_s, (double)open->slot.start_s),
        (int64_t)(start_s - phase->withdrawn_to_s - slack_s),
    };
    if (phase->withdrawn_from_s > phase->withdrawn_to_s)
        withdraw_steps(patient, (int64_t)(start_s - phase->withdrawn_from_s), span.to_s);
    if (span.from_s >= span.to_s)
        return;
    patient_write(patient, write_withdrawal, &span);
    unsaved_rates_clear(&patient->rates);
    open->unrated_s = fmin(open->unrated_s + (double)(span.to_s - span.from_s),
                           open->slot.state_s[THERAPY_IN_USE]);
}

void slot_rates_add(struct patient *patient, const struct phase *phase, double start_s, bool stored)
{
    struct unsaved_rates *rates = &patient->rates;
    if (phase->state != THERAPY_IN_USE)
        return;
    trace_add(&patient->rate_trace, start_s, phase->duration_s, phase->rate_bpm);
    if (isnan(phase->rate_bpm))
        patient->open.unrated_s += phase->duration_s;
    else if (!stored && rates->count < UNSAVED_RATES_MAX)
        rates->all[rates->count++] =
            (struct timed_rate){(int64_t)start_s, phase->duration_s, phase->rate_bpm};
}

void slot_rates_note_cleared(struct patient *patient, const struct phase *phase, double start_s)
{
    if (!isnan(phase->rate_bpm))
        trace_add(&patient->cleared_trace, start_s, phase->duration_s, phase->rate_bpm);
}

static double measured_s(const struct trace *trace, int64_t from_s, int64_t to_s)
{
    double total_s = 0;
    for (const struct trace_step *step = trace->steps; step < trace->steps + trace->count; step++)
        total_s += step->start_s >= from_s && step->start_s < to_s ? step->measured_s : 0;
    return total_s;
}

enum rate_origin slot_rates_origin(struct transaction *work, int64_t from_s, int64_t to_s)
{
    if (!work->settings->beside_concentrator)
        return ORIGIN_UNKNOWN;
    store_put_open_rates(work->store, &work->patient->rates);
    size_t count;
    AUTO(free) struct timed_rate *rates = store_rates(work->store, from_s, to_s, true, &count);
    if (count < SLOT_MIN_RATES_TO_VARY)
        return ORIGIN_UNKNOWN;
    AUTO(free) double *rates_bpm = memory_new(count, sizeof *rates_bpm);
    double rated_s = 0;
    for (size_t i = 0; i < count; i++) {
        rates_bpm[i] = rates[i].rate_bpm;
        rated_s += rates[i].duration_s;
    }
    bool is_cleared = measured_s(&work->patient->cleared_trace, from_s, to_s) > rated_s / 2;
    bool doubted = work->patient->notices.of[FAULT_RATE_TOO_CONSTANT].open;
    return is_cleared || slot_rates_vary(rates_bpm, count, doubted) ? ORIGIN_PERSON
                                                                    : ORIGIN_MACHINE;
}

/* An empty tube gives a rate now and then. Each is stored, as if it stood for a whole interval. */
static bool has_only_strays(const struct transaction *work, const struct slot *slot)
{
    double spanned_s = (work->settings->slots->min_phases - 1.0) * work->settings->phase_interval_s;
    double maybe_empty_s = slot->state_s[THERAPY_IDLE] + slot->state_s[THERAPY_UNUSABLE];
    return work->settings->beside_concentrator &&
           slot->state_s[THERAPY_IN_USE] < fmin(spanned_s, maybe_empty_s);
}

struct slot slot_rates_measure(struct transaction *work, enum rate_origin *origin)
{
    const struct slot_settings *settings = work->settings->slots;
    const struct open_slot *open = &work->patient->open;
    struct slot slot = open->slot;
    store_put_open_rates(work->store, &work->patient->rates);
    *origin = slot_rates_origin(work, slot.start_s, slot.end_s);
    size_t count;
    free(store_rates(work->store, slot.start_s, slot.end_s, false, &count));
    slot.phases = (int)count;
    AUTO(free)
    struct timed_rate *rates = store_rates(work->store, slot.start_s, slot.end_s,
                                           settings->rate_from == RATE_FROM_ALL_PHASES, &count);
    /* The last hours stay, for a rule that looks back across the slot's end. */
    store_drop_open_rates(work->store, slot.end_s - 2L * HOUR_S);

    bool covered = slot_is_covered(&slot, open->unrated_s) && !has_only_strays(work, &slot);
    slot.rate_bpm = covered && slot.phases >= settings->min_phases
                        ? hours_slot_rate(&slot, rates, count, &work->patient->rate_trace)
                        : NAN;
    slot_signals_finish(work->store, &slot);
    slot_oximetry_finish(&slot);
    if (store_heart_rate_phases(work->store, &slot) < settings->min_phases)
        slot.values[SIGNAL_HEART_RATE] = NAN;
    if (*origin == ORIGIN_MACHINE) {
        slot.rate_bpm = NAN;
        slot.state_s[THERAPY_UNUSABLE] += slot.state_s[THERAPY_IN_USE];
        slot.state_s[THERAPY_IN_USE] = 0;
    }
    return slot;
}

void slot_rates_report(struct patient *patient, enum rate_origin origin)
{
    if (origin == ORIGIN_MACHINE) {
        withdraw_steps(patient, patient->open.slot.start_s, patient->open.slot.end_s);
        fault_report(patient, FAULT_RATE_TOO_CONSTANT,
                     "the last slot has no rate, and its hours of use are unknown");
    } else if (origin == ORIGIN_PERSON || !patient->settings.beside_concentrator) {
        fault_clear(patient, FAULT_RATE_TOO_CONSTANT);
    }
}

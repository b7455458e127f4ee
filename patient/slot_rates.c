#include "patient/slot_rates.h"

#include <math.h>

#include "patient/slot_oximetry.h"
#include "patient/slot_signals.h"

struct withdrawn_span {
    int64_t from_s, to_s;
};

static void write_withdrawal(struct transaction *work, const void *context)
{
    const struct withdrawn_span *span = context;
    store_put_open_rates(work->store, &work->patient->rates);
    store_withdraw_rates(work->store, span->from_s, span->to_s, phase_reason_name(REASON_LEARNING));
}

void slot_rates_withdraw(struct patient *patient, const struct phase *phase, double start_s)
{
    struct open_slot *open = &patient->open;
    double slack_s = phase->duration_s / 2; /* a phase's start is stored in whole seconds */
    struct withdrawn_span span = {
        (int64_t)fmax(start_s - phase->withdrawn_from_s - slack_s, (double)open->slot.start_s),
        (int64_t)(start_s - phase->withdrawn_to_s - slack_s),
    };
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
    if (isnan(phase->rate_bpm))
        patient->open.unrated_s += phase->duration_s;
    else if (!stored && rates->count < UNSAVED_RATES_MAX)
        rates->all[rates->count++] =
            (struct open_rate){(int64_t)start_s, phase->duration_s, phase->rate_bpm};
}

static enum rate_origin origin_of(const struct transaction *work, const double *rates_bpm,
                                  size_t count)
{
    if (!work->settings->beside_concentrator || count < SLOT_MIN_RATES_TO_VARY)
        return ORIGIN_UNKNOWN;
    return slot_rates_vary(rates_bpm, count) ? ORIGIN_PERSON : ORIGIN_MACHINE;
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
    size_t stored, all;
    AUTO(free)
    double *stored_bpm = store_rates(work->store, slot.start_s, slot.end_s, false, &stored);
    AUTO(free) double *all_bpm = store_rates(work->store, slot.start_s, slot.end_s, true, &all);
    store_drop_open_rates(work->store, slot.end_s);
    *origin = origin_of(work, all_bpm, all);

    bool from_all = settings->rate_from == RATE_FROM_ALL_PHASES;
    bool covered = slot_is_covered(&slot, open->unrated_s) && !has_only_strays(work, &slot);
    slot.phases = (int)stored;
    slot.rate_bpm =
        covered && slot.phases >= settings->min_phases
            ? slot_rate(settings, from_all ? all_bpm : stored_bpm, from_all ? all : stored)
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
    if (origin == ORIGIN_MACHINE)
        fault_report(patient, FAULT_RATE_TOO_CONSTANT,
                     "the last slot has no rate, and its hours of use are unknown");
    else if (origin == ORIGIN_PERSON || !patient->settings.beside_concentrator)
        fault_clear(patient, FAULT_RATE_TOO_CONSTANT);
}

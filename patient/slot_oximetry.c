#include "patient/slot_oximetry.h"

#include <math.h>

#include "base/civil.h"
#include "patient/slot_signals.h"

/* What a reading stands for when none came just before it, as with a spot check. */
static const double LONE_READING_S = 1;

static bool is_empty(const struct oximetry_tally *tally)
{
    return tally->valid_s <= 0 && tally->pulse_s <= 0;
}

void oximeter_minute_add(struct oximeter_minute *minute, const struct patient *patient,
                         double spo2_percent, double pulse_bpm)
{
    double now_s = patient->now.steady_s;
    double interval_s = now_s - minute->last_s;
    if (is_empty(&minute->tally))
        minute->first_s = now_s;
    minute->last_s = now_s;
    if (now_s >= minute->target_due_s) {
        minute->target_percent = patient_prescription(patient).values.spo2_low_percent;
        minute->target_due_s = now_s + MINUTE_S;
    }
    struct oximeter_reading reading = {
        now_s, interval_s <= OXIMETRY_LONGEST_INTERVAL_S ? interval_s : LONE_READING_S,
        spo2_percent, pulse_bpm};
    oximetry_count(&minute->tally, &minute->finder, reading, minute->target_percent);
}

bool oximeter_minute_take(struct oximeter_minute *minute, double begun_by_s,
                          struct oximetry_tally *tally)
{
    if (is_empty(&minute->tally) || minute->first_s > begun_by_s)
        return false;
    *tally = minute->tally;
    minute->tally = (struct oximetry_tally){0};
    return true;
}

static void trace_mean(struct trace *trace, double sum, double valid_s, double end_s)
{
    if (valid_s > 0)
        trace_add(trace, end_s - valid_s, valid_s, sum / valid_s);
}

void slot_oximetry_trace(struct trace traces[SIGNAL_COUNT], const struct oximetry_tally *tally,
                         double time_s)
{
    trace_mean(&traces[SIGNAL_SPO2], tally->spo2_sum, tally->valid_s, time_s);
    trace_mean(&traces[SIGNAL_PULSE], tally->pulse_sum, tally->pulse_s, time_s);
}

/* A mean in the slot weighs the minute by its valid time. */
static void add(struct open_slot *open, enum signal_id id, double value, double valid_s)
{
    signal_add_weighted(&signal_catalogue[id], &open->slot.values[id], &open->readings[id], value,
                        valid_s);
}

void slot_oximetry_add(struct patient *patient, const struct oximetry_tally *tally, double time_s,
                       enum therapy_state state)
{
    struct open_slot *open = &patient->open;
    double valid_s = tally->valid_s, valid_h = valid_s / HOUR_S;
    slot_oximetry_trace(patient->traces, tally, time_s);
    if (tally->pulse_s > 0)
        slot_signals_add(patient,
                         (struct signal_reading){SIGNAL_PULSE, tally->pulse_sum / tally->pulse_s},
                         time_s, state == THERAPY_IN_USE);
    if (valid_s <= 0)
        return;
    add(open, SIGNAL_SPO2, tally->spo2_sum / valid_s, valid_s);
    add(open, SIGNAL_OXIMETRY_HOURS, valid_h, valid_s);
    add(open, SIGNAL_UNDER_TARGET_HOURS, tally->under_target_s / HOUR_S, valid_s);
    add(open, SIGNAL_DIPS, tally->dips[0] / valid_h, valid_s);
    if (patient->settings.gives_oxygen && state != THERAPY_UNUSABLE)
        add(open, SIGNAL_OXIMETRY_ON_OXYGEN_HOURS, state == THERAPY_IN_USE ? valid_h : 0, valid_s);
}

void slot_oximetry_finish(struct slot *slot)
{
    if (slot->values[SIGNAL_OXIMETRY_HOURS] * HOUR_S < OXIMETRY_LEAST_S)
        slot->values[SIGNAL_UNDER_TARGET_HOURS] = slot->values[SIGNAL_DIPS] = NAN;
}

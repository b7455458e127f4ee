#include "patient/recorder.h"

#include <math.h>

#include "base/civil.h"
#include "patient/fast_usual.h"
#include "patient/flow_notices.h"
#include "patient/no_breathing.h"
#include "patient/pap_reports.h"
#include "patient/slot_end.h"
#include "patient/slot_signals.h"
#include "patient/step_rules.h"
#include "patient/traces.h"
#include "patient/undated.h"
#include "storage/forget.h"
#include "storage/presence.h"

enum {
    SAVE_INTERVAL_S = 20 * MINUTE_S, /* the most hours-of-use counting that a power cut can lose */
    CATCH_UP_S = 31 * DAY_S,         /* a gateway back from a shelf reports no older empty slots */
    PLACING_WRITES = 32, /* in one tick, so that a month of pending phases cannot delay sampling */
};

static bool must_wait(const struct recorder *recorder)
{
    return !recorder->patient->now.trusted ||
           fault_is_open(recorder->patient, FAULT_PATIENT_CHANGED);
}

static void write_save(struct transaction *work, const void *phase)
{
    if (phase)
        store_put_phase(work->store, phase);
    store_put_open_slot(work->store, &work->patient->open);
    store_put_open_rates(work->store, &work->patient->rates);
    store_put_presence(work->store, &work->patient->presence);
    traces_save(work);
}

static void save(struct recorder *recorder, const struct stored_phase *phase)
{
    patient_write(recorder->patient, write_save, phase);
    unsaved_rates_clear(&recorder->patient->rates);
    recorder->saved_s = recorder->patient->open.until_s;
}

static struct open_slot slot_after(const struct recorder *recorder, double time_s)
{
    const struct slot_settings *settings = recorder->patient->settings.slots;
    const struct open_slot *open = &recorder->patient->open;
    struct open_slot next = {.until_s = open->until_s, .phase_due_s = open->phase_due_s};
    next.slot = slot_empty(settings, slot_next(open->slot.id));
    next.slot.start_s = open->slot.end_s; /* they differ if the slots' times were changed */
    if ((double)next.slot.end_s < time_s - CATCH_UP_S)
        next.slot = slot_empty(settings, slot_at(settings, (int64_t)time_s - CATCH_UP_S));
    if (next.slot.end_s < next.slot.start_s)
        next.slot.end_s = next.slot.start_s;
    return next;
}

static void open_slot_at(struct recorder *recorder, double time_s)
{
    const struct slot_settings *settings = recorder->patient->settings.slots;
    recorder->patient->open =
        (struct open_slot){.slot = slot_empty(settings, slot_at(settings, (int64_t)time_s))};
}

static void close_slots_before(struct recorder *recorder, double time_s)
{
    struct open_slot *open = &recorder->patient->open;
    while ((double)open->slot.end_s <= time_s) {
        struct open_slot next = slot_after(recorder, time_s);
        slot_rates_report(recorder->patient, slot_end(recorder->patient, &next));
        unsaved_rates_clear(&recorder->patient->rates);
        *open = next;
    }
}

/* Keeps the first phase with a rate once one is due. After a whole interval with none, keeps one
 * that gives the reason. */
static bool is_kept(const struct recorder *recorder, const struct phase *phase, double start_s)
{
    double wait_s = isnan(phase->rate_bpm) ? recorder->patient->settings.phase_interval_s : 0;
    return phase->state == THERAPY_IN_USE &&
           start_s + phase->duration_s / 2 >= recorder->patient->open.phase_due_s + wait_s;
}

/* Once the phases have stopped, nothing shows what the therapy is doing. */
static enum therapy_state state_at(const struct recorder *recorder, double time_s)
{
    return time_s <= recorder->patient->open.until_s + SLOT_GRACE_S ? recorder->state
                                                                    : THERAPY_UNUSABLE;
}

static void save_if_full(struct recorder *recorder)
{
    if (recorder->patient->rates.reading_count == UNSAVED_READINGS_MAX)
        save(recorder, NULL);
}

static void place_readings(struct recorder *recorder, const struct readings *readings,
                           double time_s)
{
    bool is_in_use = state_at(recorder, time_s) == THERAPY_IN_USE;
    for (size_t i = 0; i < readings->count; i++) {
        struct signal_reading reading = readings->all[i];
        if (reading.signal == SIGNAL_FLOW && is_in_use)
            reading.value = flow_notices_add(recorder->patient, reading.value, time_s);
        slot_signals_add(recorder->patient, reading, time_s, is_in_use);
        save_if_full(recorder);
    }
}

static void place_phase(struct recorder *recorder, const struct phase *phase, double start_s)
{
    struct open_slot *open = &recorder->patient->open;
    bool is_stored = is_kept(recorder, phase, start_s);
    slot_rates_withdraw(recorder->patient, phase, start_s);
    slot_rates_add(recorder->patient, phase, start_s, is_stored);
    open->slot.state_s[phase->state] += phase->duration_s;
    open->until_s = start_s + phase->duration_s;
    recorder->state = phase->state;
    if (is_stored || recorder->patient->settings.slots->rate_from == RATE_FROM_ALL_PHASES)
        place_readings(
            recorder, &(struct readings){1, {{SIGNAL_HEART_RATE, phase->heart_rate_bpm}}}, start_s);
    if (is_stored) {
        struct stored_phase kept = {(int64_t)start_s, phase->duration_s, phase->rate_bpm,
                                    phase->heart_rate_bpm, phase->quality};
        snprintf(kept.reason, sizeof kept.reason, "%s",
                 phase->reason ? phase_reason_name(phase->reason) : "");
        open->phase_due_s =
            start_s + (isnan(phase->rate_bpm) ? 0 : recorder->patient->settings.phase_interval_s);
        save(recorder, &kept);
    } else if (open->until_s - recorder->saved_s > SAVE_INTERVAL_S) {
        save(recorder, NULL);
    }
}

/* A recording that is played again is behind the record until it gets to where it was stopped. */
static void note_running(struct recorder *recorder, double time_s)
{
    if (time_s + SLOT_GRACE_S >= recorder->patient->open.until_s)
        no_breathing_advance(recorder->patient, time_s);
}

static void place(struct recorder *recorder, const struct observation *observation)
{
    struct open_slot *open = &recorder->patient->open;
    double time_s = patient_wall_s(recorder->patient, observation->time_s);
    if (!open->slot.end_s)
        open_slot_at(recorder, time_s);
    if (observation->kind == OBSERVED_PHASE) {
        /* A recording that is played again goes on from where it was stopped. */
        if (time_s + observation->phase.duration_s / 2 < open->until_s ||
            time_s < (double)open->slot.start_s)
            return;
        no_breathing_advance(recorder->patient, time_s);
        close_slots_before(recorder, time_s);
        no_breathing_add_phase(recorder->patient, &observation->phase, time_s);
        if (observation->ripple_from_flow)
            slot_rates_note_cleared(recorder->patient, &observation->phase, time_s);
        place_phase(recorder, &observation->phase, time_s);
        step_rules_run(recorder->patient, open->until_s);
    } else if (observation->kind == OBSERVED_READING || observation->kind == OBSERVED_OXIMETRY) {
        note_running(recorder, time_s);
        close_slots_before(recorder, time_s - SLOT_GRACE_S);
        step_rules_run(recorder->patient, time_s);
        if (observation->kind == OBSERVED_READING)
            place_readings(recorder, &observation->readings, time_s);
        else
            slot_oximetry_add(recorder->patient, &observation->oximetry, time_s,
                              state_at(recorder, time_s));
        save_if_full(recorder);
    } else if (time_s + SLOT_GRACE_S >= open->until_s) {
        pap_reports_add(recorder->patient, &observation->report,
                        observation->kind == OBSERVED_PAP_NIGHT);
    }
}

/* Measurements that may be another person's never enter the record. */
static bool may_save_undated(const struct recorder *recorder)
{
    return !recorder->patient->now.trusted &&
           !fault_is_open(recorder->patient, FAULT_PATIENT_CHANGED);
}

static void save_undated(struct recorder *recorder)
{
    undated_save(recorder->patient, &recorder->pending, recorder->unsaved);
    recorder->unsaved = 0;
}

static void add_pending(struct recorder *recorder, const struct observation *observation)
{
    struct pending *pending = &recorder->pending;
    pending_add(pending, observation);
    recorder->dating = true;
    if (recorder->unsaved < pending_count(pending))
        recorder->unsaved++;
    double unsaved_s =
        recorder->patient->now.steady_s - pending->items[pending->end - recorder->unsaved].time_s;
    if (may_save_undated(recorder) &&
        (unsaved_s >= SAVE_INTERVAL_S || observation->kind == OBSERVED_PAP_NIGHT))
        save_undated(recorder);
}

void recorder_add(struct recorder *recorder, const struct observation *observation)
{
    bool had_overflowed = recorder->pending.overflowed;
    if (must_wait(recorder) || recorder->dating)
        add_pending(recorder, observation);
    else
        place(recorder, observation);
    if (recorder->pending.overflowed && !had_overflowed)
        events_add(&recorder->patient->events, EVENT_DATA_DROPPED, NULL,
                   "Too much is held back, so the oldest measurements are being dropped.");
}

void recorder_add_readings(struct recorder *recorder, const struct signal_reading *readings,
                           size_t count)
{
    struct observation observation = {OBSERVED_READING, recorder->patient->now.steady_s,
                                      .readings = {0}};
    for (size_t i = 0; i < count; i++) {
        observation.readings.all[observation.readings.count++] = readings[i];
        if (observation.readings.count == READINGS_AT_ONCE || i + 1 == count) {
            recorder_add(recorder, &observation);
            observation.readings.count = 0;
        }
    }
}

/* Passes the oximeter's readings on, if the first of them is this old. */
static void pass_on_oximetry(struct recorder *recorder, double age_s)
{
    struct observation observation = {OBSERVED_OXIMETRY, recorder->patient->now.steady_s};
    if (oximeter_minute_take(&recorder->oximeter, observation.time_s - age_s,
                             &observation.oximetry))
        recorder_add(recorder, &observation);
}

void recorder_add_oximetry(struct recorder *recorder, double spo2_percent, double pulse_bpm)
{
    pass_on_oximetry(recorder, MINUTE_S);
    oximeter_minute_add(&recorder->oximeter, recorder->patient, spo2_percent, pulse_bpm);
}

static void write_all_dated(struct transaction *work, const void *unused)
{
    (void)unused;
    undated_remove_this_boot(work);
    if (!work->patient->open.slot.end_s)
        return;
    write_save(work, NULL);
    fast_usual_evaluate(work); /* the release before may have left such a patient stable */
}

/* False if some are left for the next tick. */
static bool date_pending(struct recorder *recorder, bool all)
{
    struct patient *patient = recorder->patient;
    struct pending *pending = &recorder->pending;
    undated_settle_earlier_boots(patient, fmin(pending_oldest_s(pending), patient->now.steady_s));
    unsigned writes_before = patient->writes;
    for (struct observation observation; pending_take(pending, &observation);) {
        if (recorder->unsaved > pending_count(pending))
            recorder->unsaved = pending_count(pending);
        place(recorder, &observation);
        if (!all && patient->writes - writes_before >= PLACING_WRITES)
            return false;
    }
    patient_write(patient, write_all_dated, NULL);
    recorder->dating = false;
    return true;
}

void recorder_tick(struct recorder *recorder, double grace_s)
{
    pass_on_oximetry(recorder, MINUTE_S);
    if (must_wait(recorder) || (recorder->dating && !date_pending(recorder, grace_s <= 0)))
        return;
    double now_s = patient_wall_s(recorder->patient, recorder->patient->now.steady_s);
    if (!recorder->patient->open.slot.end_s) {
        open_slot_at(recorder, now_s);
        save(recorder, NULL);
    }
    note_running(recorder, now_s);
    close_slots_before(recorder, now_s - grace_s);
    no_breathing_tick(recorder->patient);
}

static void write_rewind(struct transaction *work, const void *time_s)
{
    store_rewind(work->store, *(const int64_t *)time_s);
    work->record.baseline_from_s =
        (int64_t)fmin((double)work->record.baseline_from_s, (double)*(const int64_t *)time_s);
    work->record.rewinds++; /* receivers may have the ids of the slots that will be closed again */
    write_save(work, NULL);
}

/* What is stored lies in the future, so the clock was wrong when it was written. */
static void rewind_to(struct recorder *recorder, int64_t time_s)
{
    struct open_slot *open = &recorder->patient->open;
    events_add(&recorder->patient->events, EVENT_CLOCK_STEPPED, NULL,
               "The clock was ahead: rates dated after %s are moved to the table misdated.",
               civil_time_text(time_s).text);
    if (time_s < open->slot.start_s) {
        open_slot_at(recorder, (double)time_s);
        store_reopen_slot(recorder->patient->store, open);
    }
    open->until_s = open->phase_due_s = recorder->saved_s = (double)time_s;
    unsaved_rates_clear(&recorder->patient->rates);
    traces_forget(recorder->patient);
    patient_write(recorder->patient, write_rewind, &time_s);
    traces_load(recorder->patient);
}

/* By the settings, but a new zone or new slot times cannot take away what it has counted. */
static int64_t end_of(const struct recorder *recorder, const struct open_slot *open)
{
    double end_s = (double)slot_empty(recorder->patient->settings.slots, open->slot.id).end_s;
    if (end_s + SLOT_GRACE_S < open->until_s)
        end_s = open->until_s - 1; /* the next phase may be dated a little early */
    return (int64_t)fmax(end_s, (double)open->slot.start_s);
}

void recorder_resume(struct recorder *recorder)
{
    struct open_slot *open = &recorder->patient->open;
    recorder->patient->hour_watch.is_loaded = false;
    if (!open->slot.end_s)
        return;
    double next_s = patient_wall_s(recorder->patient, fmin(pending_oldest_s(&recorder->pending),
                                                           recorder->patient->now.steady_s));
    double recorded_s = fmax(open->until_s, (double)open->slot.start_s);
    if (recorder->patient->now.trusted && !recorder->patient->settings.is_replay &&
        recorded_s > next_s + SLOT_GRACE_S)
        rewind_to(recorder, (int64_t)next_s);
    open->slot.end_s = end_of(recorder, open);
}

void recorder_start(struct recorder *recorder)
{
    undated_load(recorder->patient, &recorder->pending);
    recorder->dating = true;
    recorder->state = THERAPY_UNUSABLE;
    struct open_slot *open = &recorder->patient->open;
    recorder->patient->presence = store_presence(recorder->patient->store);
    traces_load(recorder->patient);
    if (!store_open_slot(recorder->patient->store, open))
        return;
    open->slot.end_s = end_of(recorder, open);
    recorder->saved_s = open->until_s;
    pap_reports_recover_nights(recorder->patient);
}

void recorder_stop(struct recorder *recorder)
{
    pass_on_oximetry(recorder, 0);
    if (pending_count(&recorder->pending) > 0)
        recorder_tick(recorder, 0);
    if (may_save_undated(recorder))
        save_undated(recorder);
    if (recorder->unsaved > 0)
        events_add(&recorder->patient->events, EVENT_DATA_DROPPED, NULL,
                   "%zu measurements that were held back are lost.", recorder->unsaved);
    if (recorder->patient->open.slot.end_s)
        save(recorder, NULL);
    recorder_forget(recorder);
}

void recorder_forget(struct recorder *recorder)
{
    pending_finish(&recorder->pending);
    recorder->patient->open = (struct open_slot){0};
    unsaved_rates_clear(&recorder->patient->rates);
    recorder->patient->presence = (struct presence){0};
    traces_forget(recorder->patient);
    recorder->oximeter = (struct oximeter_minute){0};
    recorder->saved_s = 0;
    recorder->unsaved = 0;
}

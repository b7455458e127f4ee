#include "daemon/signal_faults.h"

#include <math.h>

#include "base/civil.h"

static const double STATE_HOLDS_S = 2 * MINUTE_S; /* a cannula put straight is no change of state */
static const double SENSOR_FAULT_S = 5 * MINUTE_S; /* longer than anyone leans on a tube */
static const double UNUSABLE_FAULT_S = 1 * HOUR_S; /* three phases are lost by then */

const char *const therapy_state_words[THERAPY_STATES] = {
    [THERAPY_OFF] = "The machine is off",
    [THERAPY_IDLE] = "Nobody is connected",
    [THERAPY_IN_USE] = "The patient is connected and breathing",
    [THERAPY_UNUSABLE] = "The signal cannot be read",
};

bool latest_phase_is_fresh(const struct latest_phase *latest, double steady_s)
{
    return latest->phase.duration_s > 0 && steady_s - latest->end_s < 3 * latest->phase.duration_s;
}

struct phase signal_faults_check_rest(struct phase phase, const struct channel_settings *signal,
                                      double level_pa)
{
    bool seems_unused = phase.state == THERAPY_OFF || phase.state == THERAPY_IDLE;
    if (seems_unused && channel_is_off_rest(signal, channel_reading(signal, level_pa))) {
        phase.state = THERAPY_UNUSABLE;
        phase.reason = REASON_STUCK;
    }
    return phase;
}

static void report_level(const struct latest_phase *latest, struct patient *patient,
                         enum notice_kind fault, const struct channel_settings *signal)
{
    double minutes = latest->reason_lasted_s / MINUTE_S;
    double reading = channel_reading(signal, latest->level_pa);
    if (isnan(reading))
        fault_report(patient, fault, "for %.0f minutes", minutes);
    else
        fault_report(patient, fault, "at %.0f %s, for %.0f minutes", reading,
                     channel_reading_unit(signal), minutes);
}

static bool has_own_fault(const struct phase *phase)
{
    return phase->reason == REASON_STUCK || phase->reason == REASON_CLIPPED ||
           phase->reason == REASON_CANNOT_HEAR || phase->reason == REASON_MACHINE_LIKE;
}

static void check_signal(const struct latest_phase *latest, struct patient *patient,
                         const struct channel_settings *signal)
{
    bool stuck = latest->phase.reason == REASON_STUCK;
    bool clipped = latest->phase.reason == REASON_CLIPPED;
    bool unusable = latest->phase.state == THERAPY_UNUSABLE;
    if (stuck && latest->reason_lasted_s >= SENSOR_FAULT_S)
        report_level(latest, patient, FAULT_SENSOR_STUCK, signal);
    if (clipped && latest->reason_lasted_s >= SENSOR_FAULT_S &&
        !fault_is_open(patient, FAULT_TUBE_BLOCKED))
        report_level(latest, patient, FAULT_SENSOR_SATURATED, signal);
    if (latest->unexplained_s >= UNUSABLE_FAULT_S && !has_own_fault(&latest->phase))
        fault_report(patient, FAULT_SIGNAL_UNUSABLE, "'%s' for %.0f minutes",
                     phase_reason_name(latest->phase.reason), latest->unexplained_s / MINUTE_S);
    /* A fault ends when the signal is sound, or when another has taken its place. A gap shows
     * neither. */
    bool sound = !unusable && !clipped;
    bool settled =
        sound || (latest->reason_lasted_s >= SENSOR_FAULT_S && latest->phase.reason != REASON_GAP);
    if (settled && !stuck)
        fault_clear(patient, FAULT_SENSOR_STUCK);
    if (settled && !clipped)
        fault_clear(patient, FAULT_SENSOR_SATURATED);
    if (sound)
        fault_clear(patient, FAULT_SIGNAL_UNUSABLE);
}

void signal_faults_add_phase(struct latest_phase *latest, struct patient *patient,
                             const struct phase *phase, const struct channel_settings *signal)
{
    bool same_reason = phase->reason == latest->phase.reason;
    latest->reason_lasted_s = (same_reason ? latest->reason_lasted_s : 0) + phase->duration_s;
    latest->state_lasted_s =
        (phase->state == latest->phase.state ? latest->state_lasted_s : 0) + phase->duration_s;
    if (phase->state != THERAPY_UNUSABLE)
        latest->unexplained_s = 0;
    else if (!has_own_fault(phase))
        latest->unexplained_s += phase->duration_s;
    latest->phase = *phase;
    if (phase->withdrawn_from_s > 0 && phase->withdrawn_to_s == 0)
        latest->rate_s = 0;
    if (!isnan(phase->rate_bpm)) {
        latest->rate_bpm = phase->rate_bpm;
        latest->rate_s = latest->end_s;
    }
    if (latest->state_lasted_s >= STATE_HOLDS_S && latest->logged_state != (int)phase->state + 1) {
        latest->logged_state = (int)phase->state + 1;
        events_add(&patient->events, EVENT_THERAPY,
                   FIELDS({"STATE", therapy_state_names[phase->state]}), "%s.",
                   therapy_state_words[phase->state]);
    }
    check_signal(latest, patient, signal);
    cannot_hear_add_phase(&latest->cannot_hear, patient, phase);
}

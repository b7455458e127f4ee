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

static void check_signal(const struct latest_phase *latest, struct faults *faults)
{
    bool stuck = latest->phase.reason == REASON_STUCK;
    bool clipped = latest->phase.reason == REASON_CLIPPED;
    bool unusable = latest->phase.state == THERAPY_UNUSABLE;
    if (stuck && latest->reason_lasted_s >= SENSOR_FAULT_S)
        fault_report(faults, FAULT_SENSOR_STUCK, "its reading has not changed for %.0f minutes",
                     latest->reason_lasted_s / MINUTE_S);
    if (clipped && latest->reason_lasted_s >= SENSOR_FAULT_S)
        fault_report(faults, FAULT_SENSOR_SATURATED, "for %.0f minutes",
                     latest->reason_lasted_s / MINUTE_S);
    if (unusable && !stuck && !clipped && latest->state_lasted_s >= UNUSABLE_FAULT_S)
        fault_report(faults, FAULT_SIGNAL_UNUSABLE, "'%s' for %.0f minutes",
                     phase_reason_name(latest->phase.reason), latest->state_lasted_s / MINUTE_S);
    /* A fault ends when the signal is sound, or when another has taken its place. */
    bool sound = !unusable && !clipped;
    bool settled = sound || latest->reason_lasted_s >= SENSOR_FAULT_S;
    if (settled && !stuck)
        fault_clear(faults, FAULT_SENSOR_STUCK);
    if (settled && !clipped)
        fault_clear(faults, FAULT_SENSOR_SATURATED);
    if (sound)
        fault_clear(faults, FAULT_SIGNAL_UNUSABLE);
}

void signal_faults_add_phase(struct latest_phase *latest, struct faults *faults,
                             const struct phase *phase, double end_s)
{
    bool same_reason = phase->reason == latest->phase.reason;
    latest->reason_lasted_s = (same_reason ? latest->reason_lasted_s : 0) + phase->duration_s;
    latest->state_lasted_s =
        (phase->state == latest->phase.state ? latest->state_lasted_s : 0) + phase->duration_s;
    latest->phase = *phase;
    latest->end_s = end_s;
    if (!isnan(phase->rate_bpm)) {
        latest->rate_bpm = phase->rate_bpm;
        latest->rate_s = end_s;
    }
    if (latest->state_lasted_s >= STATE_HOLDS_S && latest->logged_state != (int)phase->state + 1) {
        latest->logged_state = (int)phase->state + 1;
        events_add(&faults->patient->events, EVENT_THERAPY,
                   FIELDS({"STATE", therapy_state_names[phase->state]}), "%s.",
                   therapy_state_words[phase->state]);
    }
    check_signal(latest, faults);
}

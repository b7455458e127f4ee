/* Follows the phases: logs a lasting change of state, and reports a signal that stays bad. */
#pragma once

#include "base/settings/sensor.h"
#include "patient/cannot_hear.h"

struct latest_phase {
    struct phase phase; /* its duration is 0 before the first */
    double end_s;       /* on the steady clock */
    double level_pa;    /* its mean, which is the resting level; NAN but for an oxygen sensor */
    double rate_bpm, rate_s; /* the latest rate and its steady time, which is 0 before the first */
    double state_lasted_s;   /* how long the state has been that of this phase */
    double reason_lasted_s;  /* and how long the reason has */
    double unexplained_s;    /* of an unusable spell, the time that no other fault accounts for */
    int logged_state;        /* an enum therapy_state plus 1; 0 before the first line */
    struct cannot_hear cannot_hear;
};

extern const char *const therapy_state_words[THERAPY_STATES];

/* Whether it still says how things are. The latest phase outlasts a sensor that is lost. */
bool latest_phase_is_fresh(const struct latest_phase *latest, double steady_s);

/*
 * A signal that does not move means that the machine is off only if it lies at the sensor's resting
 * level. Anywhere else a wire is loose or a port is blocked, and the phase is made unusable.
 */
struct phase signal_faults_check_rest(struct phase phase, const struct channel_settings *signal,
                                      double level_pa);

/* Set `end_s` and `level_pa` first. */
void signal_faults_add_phase(struct latest_phase *latest, struct patient *patient,
                             const struct phase *phase, const struct channel_settings *signal);

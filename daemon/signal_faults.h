/* Follows the phases: logs a lasting change of state, and reports a signal that stays bad. */
#pragma once

#include "patient/faults.h"

struct latest_phase {
    struct phase phase;      /* its duration is 0 before the first */
    double end_s;            /* on the steady clock */
    double rate_bpm, rate_s; /* the latest rate and its steady time, which is 0 before the first */
    double state_lasted_s;   /* how long the state has been that of this phase */
    double reason_lasted_s;  /* and how long the reason has */
    int logged_state;        /* an enum therapy_state plus 1; 0 before the first line */
};

extern const char *const therapy_state_words[THERAPY_STATES];

/* `end_s` is the phase's, on the steady clock. */
void signal_faults_add_phase(struct latest_phase *latest, struct faults *faults,
                             const struct phase *phase, double end_s);

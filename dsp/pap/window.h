/* Adds up 30 s into a phase, so that the rate feeds the same slots and trend as oxygen's does. */
#pragma once

#include "base/records.h"
#include "dsp/pap/breath.h"

enum {
    PAP_PHASE_S = 30
};

/* Set the start, and leave the rest zero. */
struct pap_window {
    double start_s;
    int ticks[THERAPY_STATES]; /* what each showed; those that are missing count as unusable */
    enum phase_reason fault;   /* why ticks were unusable; REASON_NONE if they were only missing */
    int breaths;
    double duration_sum_s, duration_square_sum_s2;
};

void pap_window_add_breath(struct pap_window *window, const struct pap_breath *breath);
struct phase pap_window_phase(const struct pap_window *window, bool had_apnea);

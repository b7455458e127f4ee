/* Integrates the patient's flow, and cuts the volume into breaths from one minimum to the next. */
#pragma once

#include <stdbool.h>

#include "dsp/pap/tick.h"

struct pap_breath {
    double start_s;
    double inspiration_s;
    double expiration_s; /* with the pause, or the apnea, that follows it */
    double tidal_volume_l;
    double excursion_l_s; /* from the peak flow in to the peak flow out */
};

struct pap_turn {
    double time_s, volume_l;
};

struct pap_splitter {
    double volume_l;
    struct pap_turn start;  /* of the breath under way; its time is NAN if there is none */
    struct pap_turn peak;   /* the highest since the start */
    struct pap_turn trough; /* the lowest since the peak */
    double calm_flow_l_s;
    double most_flow_l_s, least_flow_l_s;
    bool inspiring;
};

void pap_splitter_init(struct pap_splitter *splitter);

/*
 * Returns true, and the breath, at the tick that shows that the next one has begun.
 * `usual_volume_l` is this patient's tidal volume, or NAN while it is unknown.
 */
bool pap_splitter_push(struct pap_splitter *splitter, const struct pap_tick *tick,
                       double usual_volume_l, struct pap_breath *breath);

double pap_breath_duration_s(const struct pap_breath *breath);

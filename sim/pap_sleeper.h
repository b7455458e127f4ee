/* A simulated sleeper's flow: breaths, apneas and hypopneas, and the gasps that follow them. */
#pragma once

#include <stdbool.h>

#include "base/settings/simulator.h"
#include "sim/patient.h"

/* Told of each event as it ends. */
typedef void pap_truth_handler(void *context, bool is_apnea, double start_s, double end_s);

struct pap_sleeper {
    struct pap_simulator_settings settings;
    struct simulated_patient patient;
    struct random random;
    struct patient_breath breath; /* the one going on; its depth is in L/s */
    double next_event_s;
    double event_start_s; /* NAN between events */
    double event_end_s;   /* it lasts to the end of the breath that passes this */
    double event_depth;   /* of its breaths, against the usual */
    double gasp;          /* extra depth, which fades from breath to breath */
    pap_truth_handler *on_event;
    void *context;
};

void pap_sleeper_init(struct pap_sleeper *sleeper, const struct simulator_settings *simulator,
                      const struct pap_simulator_settings *settings, double clock_s);

/* Inwards is positive. No event begins unless `asleep`. Time must not run backwards. */
double pap_sleeper_flow_l_s(struct pap_sleeper *sleeper, double time_s, bool asleep);

/* Whether a bilevel device would be giving its higher pressure. */
bool pap_sleeper_is_inspiring(const struct pap_sleeper *sleeper, double time_s);

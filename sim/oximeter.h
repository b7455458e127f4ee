/* A simulated oximeter, which the patient wears from 23:00 to 07:00. */
#pragma once

#include "sim/patient.h"

enum {
    SIMULATED_OXIMETER_INTERVAL_S = 4 /* as a ring stores them */
};

/* It owns no resources. */
struct simulated_oximeter {
    struct simulated_oximeter_settings settings;
    struct simulated_patient patient; /* for its course */
    struct random random;
    struct wander spo2_days, pulse_days, minutes;
    double dip_s; /* when the last dip began */
};

void simulated_oximeter_init(struct simulated_oximeter *oximeter,
                             const struct simulator_settings *settings);

/* False while it is not worn. Time counts from the start, and must not run backwards. */
bool simulated_oximeter_read(struct simulated_oximeter *oximeter, double time_s,
                             double *spo2_percent, double *pulse_bpm);

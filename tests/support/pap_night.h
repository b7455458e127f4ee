/* A simulated night through the PAP monitor, with everything that came out and the truth. */
#pragma once

#include "base/settings/simulator.h"
#include "dsp/pap/monitor.h"

enum {
    NIGHT_MAX_EVENTS = 200,
    NIGHT_MAX_PHASES = 400,
    NIGHT_MAX_REPORTS = 16,
};

struct night_events {
    struct pap_event items[NIGHT_MAX_EVENTS];
    int count;
};

struct night {
    struct simulator_settings simulator;
    struct pap_simulator_settings therapy;
    struct pap_settings settings;
    bool without_ambient;
    /* May change the values of one sample. False drops it. */
    bool (*meddle)(double time_s, float *values);
    int32_t (*night_of)(void *context, double time_s);

    struct night_events truth, found;
    struct phase phases[NIGHT_MAX_PHASES];
    struct pap_report intervals[NIGHT_MAX_REPORTS], nights[NIGHT_MAX_REPORTS];
    int phase_count, interval_count, night_count;
};

/* Steady breathing at 15/min on CPAP throughout, as total flow, with no events and no mishaps. */
void night_init(struct night *night, int seed, double length_s);
void night_run(struct night *night);

/* How many of `these` overlap one of `those` of the same kind. */
int night_matches(const struct night_events *these, const struct night_events *those);

/* Runs the oxygen monitor on the simulator, and counts how often it is right. */
#pragma once

#include "base/records.h"
#include "base/settings/oxygen.h"
#include "base/settings/simulator.h"
#include "base/tubing.h"

struct oxygen_tally {
    int phases;
    int right, wrong; /* rates within 2/min of the truth; further off, or with nobody breathing */
    double error_bpm; /* the mean, of the right ones */
    int states[THERAPY_STATES];
    int withdrawn;     /* rates that were taken back, which count as neither */
    int unheard;       /* phases with the reason cannot_hear */
    double lowest_bpm; /* of the rates */
    int wrong_states;  /* "unusable" is never wrong */
    int undisturbed, undisturbed_right;
    double quality, disturbed_quality; /* means, over undisturbed phases and over the rest */
    double machine_period_s, margin;   /* at the end */
};

/* A patient at 18/min who stays on the tubing, with the usual machine and sensor. */
struct simulator_settings oxygen_scene(int seed, double rate_hz, double minutes);

/* Counts the phases from `from_s` on. With NULL, the settings are the defaults for that sensor. */
struct oxygen_tally oxygen_run(const struct simulator_settings *scene,
                               const struct oxygen_settings *settings, double from_s);

/* With the default settings, by a monitor that starts from `memory` and leaves its own there. */
struct oxygen_tally oxygen_run_with_memory(const struct simulator_settings *scene,
                                           struct tubing_memory *memory);

/* What a monitor learns with nobody connected, when it is told so. */
struct tubing_memory oxygen_run_setup(const struct simulator_settings *scene);

/* Takes a person through a shutter test: prompts on standard error, and works the shutter. */
#pragma once

#include "cli/bench/rig.h"
#include "cli/shutter/trials.h"
#include "dsp/shutter/release.h"

struct guide_plan {
    struct shutter_settings settings; /* with the opening pressure to start at */
    enum shutter_rule rule;
    bool adapt; /* each accepted trial sets the next opening pressure */
    int wanted; /* accepted trials; it gives up after three times as many attempts */
    double rest_s;
};

/* The rig's output closes the shutter. Stopping early, by a key or a signal, is no failure. */
MUST_CHECK bool guide_run(struct rig *rig, const struct guide_plan *plan,
                          struct shutter_trials *trials, struct error *error);

/* The opening pressure to use when the last result called for `suggested_pa`, which may be NAN. */
double guide_opening_pa(bool child, double suggested_pa);

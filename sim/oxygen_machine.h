/* A simulated concentrator, as the pressure that it makes at the tap. */
#pragma once

#include "base/random.h"
#include "base/settings/simulator.h"

enum {
    MACHINE_CYCLE_POINTS = 512, /* 40 ms apart in the slowest cycle */
    MACHINE_RIPPLE_POINTS = 64,
};

struct oxygen_machine {
    struct machine_settings settings;
    struct random random;
    double step_s;
    float cycle[MACHINE_CYCLE_POINTS + 1]; /* from switch to switch: 0 at both ends, RMS 1 */
    float ripple[MACHINE_RIPPLE_POINTS];
    double cycle_part, cycle_step, bed_pa;
    double age_s; /* of the turns so far */
    bool second_bed;
    uint32_t ripple_phase, ripple_step; /* a turn is 2^32 */
    double running;                     /* 0 stopped, 1 at full pressure */
    double steady_pa;
};

void oxygen_machine_init(struct oxygen_machine *machine, const struct machine_settings *settings,
                         uint64_t seed, double rate_hz, bool on);

/* Another machine or flow. The steady pressure moves over to it in a few seconds. */
void oxygen_machine_change(struct oxygen_machine *machine, const struct machine_settings *settings);

/* The flow that makes this pressure across the cannula alone. */
double oxygen_cannula_l_min(double pressure_pa);

/* The next sample. */
double oxygen_machine_pa(struct oxygen_machine *machine, bool on);

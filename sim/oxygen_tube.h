/* The pressure in simulated oxygen tubing: machine, patient and mishaps together. */
#pragma once

#include "sim/oxygen_life.h"
#include "sim/oxygen_machine.h"
#include "sim/patient.h"

/* A train of uneven bumps: coughs, syllables, bubbles, or a tube that swings. */
struct bumps {
    double start_s, end_s, size;
};

struct oxygen_tube {
    struct simulator_settings settings;
    struct random random;
    struct oxygen_life life;
    struct oxygen_machine machine;
    struct simulated_patient patient;
    struct patient_breath breath; /* the one going on, worn or not */
    struct bumps coughs, syllables, swings, bubbles;
    double step_s;
    double machine_change_s, refit_s;
    double sent_pa;    /* the machine's or the demand valve's flow, as a pressure at the cannula */
    double delayed_pa; /* the same, behind the humidifier; NAN at the start */
    double nose_pa, nose_pa_s; /* the patient's pressure, and its slope */
    double shut;               /* by a kink: 0 open to 1 */
    bool is_pinched;           /* between the machine and the tap */
};

void oxygen_tube_init(struct oxygen_tube *tube, const struct simulator_settings *settings,
                      uint64_t seed);

/* Call for each sample in turn, counting time from the start. */
double oxygen_tube_pa(struct oxygen_tube *tube, double time_s);

/* The flow out of the machine at that sample. */
double oxygen_tube_l_min(const struct oxygen_tube *tube);

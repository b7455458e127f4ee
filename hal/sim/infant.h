/*
 * A breathing infant on nasal prongs, and the circuit that a ventilator's valve switches between
 * PEEP and PIP. The sensors sit before the prongs, so they see the leak as well as the lung.
 */
#pragma once

#include "base/random.h"
#include "hal/source.h"

struct infant_settings {
    double resistance_cmh2o_s_l, compliance_l_cmh2o;
    double rate_bpm;     /* of its own efforts; 0 is apnea */
    double effort_cmh2o; /* each effort differs from this, and from the rate, by a tenth or so */
    double leak_share;   /* of the gas delivered in a breath; it wanders about this */
    double pip_cmh2o, peep_cmh2o;
    bool disconnected;
    double rate_hz;
    double flow_noise_l_min, pressure_noise_cmh2o;
    uint64_t seed;
};

/* A source of flow in L/min and pressure in cmH2O, one sample to a block, without end. */
struct infant {
    struct source source;
    bool valve_on;                   /* for the caller to set */
    struct infant_settings settings; /* all but the sample rate may change as it runs */
    struct random random;
    uint64_t samples;
    double supply_cmh2o, nose_cmh2o, volume_l;
    double leak_drift;

    /* The truth, to judge a trigger by. */
    uint64_t efforts;
    double effort_start_s, effort_s, effort_cmh2o, period_s; /* of the latest effort */
    double leak_l_min;
};

/* A preterm infant of about 1.5 kg, at 50 breaths a minute, with a leak of 40%. */
struct infant_settings infant_defaults(void);

/* It holds no resources, so closing its source is optional. */
void infant_init(struct infant *infant, const struct infant_settings *settings);

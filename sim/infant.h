/*
 * A breathing infant on nasal prongs, and the circuit that a ventilator's valve switches between
 * PEEP and PIP. The sensors sit before the prongs, so they see the leak as well as the lung.
 */
#pragma once

#include "base/random.h"
#include "base/source.h"

struct infant_settings {
    double resistance_cmh2o_s_l, compliance_l_cmh2o;
    double rate_bpm;     /* of its own efforts, if above 0 */
    double effort_cmh2o; /* each effort differs from this, and from the rate, by a tenth or so */
    double leak_percent; /* of the gas delivered in a breath; it wanders about this */
    double pip_cmh2o, peep_cmh2o;
    bool apnea, disconnected;
    double rate_hz;
    double flow_noise_l_min, pressure_noise_cmh2o;
    double flow_offset_l_min, pressure_offset_cmh2o;
    double idle_s; /* at first the sensors lie in the open with the gas off, to be zeroed */
    uint64_t seed;
};

/* A source of pressure in Pa and flow in L/s, one sample to a block, without end. */
struct infant {
    struct source source;
    bool valve_on;                   /* for the caller to set */
    struct infant_settings settings; /* all but the sample rate may change as it runs */
    struct random random;
    uint64_t samples;
    double supply_cmh2o, volume_l;
    double leak_drift;

    /* The truth, to judge a trigger by. */
    uint64_t efforts;
    double effort_start_s, effort_s, effort_cmh2o, period_s; /* of the latest effort */
};

/* A preterm infant of about 1.5 kg, at 50 breaths a minute, with a leak of 40%. */
struct infant_settings infant_defaults(void);

/* It holds no resources, so closing its source is optional. */
void infant_init(struct infant *infant, const struct infant_settings *settings);

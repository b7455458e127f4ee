/* Whatever the sensors' rate, every stage after the resampler works on evenly spaced ticks. */
#pragma once

/* Breathing lies under 2 Hz, and therapy devices record at this rate. */
#define PAP_TICK_HZ 25
#define PAP_TICK_S (1.0 / PAP_TICK_HZ)

/* For each tick, fmax() and fmin() would be a call into libm. If `b` is NAN, these give `a`. */
static inline double pap_larger(double a, double b)
{
    return b > a ? b : a;
}

static inline double pap_smaller(double a, double b)
{
    return b < a ? b : a;
}

struct pap_tick {
    double time_s;
    double flow_l_s;    /* total flow before the leak stage, the patient's after it */
    double pressure_pa; /* above ambient; NAN while that is unknown */
    double beta;        /* leak in L/s/sqrt(Pa); NAN before the leak stage, or without one */
};

/* What can be measured of a cycle that tells a machine's from a breath's. */
#pragma once

#include "dsp/oxygen/cycle.h"

/* A valve makes one edge this much steeper than the other. Ventilators reach 1.8. */
static const double TRAITS_VALVE_STEEPNESS = 2.4;

struct traits {
    double pace_ticks;  /* from one swing to the next, of which a turn may hold several */
    double steepness;   /* of the steeper edge, over the other */
    double bed_ratio;   /* large and small turns alternate; 1 if they do not */
    double lean_errors; /* by so many standard errors */
    double rest;        /* the size of what is left without the cycle, over that of the cycle */
    /* A breather who is taken for a clock leaves breaths behind, a little early or late. */
    double near_share;  /* of the rest's power, that is near the pace */
    double coincidence; /* 1 if the rest is no busier when the cycle is; far more for pulses */
    bool sine;
    bool limps; /* a turn holds two swings, unequal in size or length */
};

struct traits traits_measure(const struct cycle *cycle, struct past slope);

/* Of any wave, from its slope. */
double traits_steepness(const float *slope, int count);

/* What the oxygen monitor has learnt of one installation, which a restart must not lose. */
#pragma once

/*
 * Of the usual breaths over what machine and noise leave. Below the first, a patient on the tubing
 * could go unnoticed, so a silent phase is unusable and not idle. Below the second, shallow
 * breathing is lost.
 */
static const double OXYGEN_MIN_MARGIN = 2;
static const double OXYGEN_GOOD_MARGIN = 4;

enum {
    TUBING_MAX_HARMONICS = 256,
};

struct tubing_memory {
    double
        breath_pa; /* the mean absolute pressure of the usual breaths; NAN if none were counted */
    double turn_s; /* from one switch of the sieve beds to the next; NAN with no machine */
    /* The slope of the machine's pressure over two turns, in Pa/s. The first is harmonic 1. */
    int harmonics;
    float real[TUBING_MAX_HARMONICS], imaginary[TUBING_MAX_HARMONICS];
    double jitter; /* the standard deviation of a turn's length, as a share; 0 for clock time */
};

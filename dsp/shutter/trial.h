/* One breath out against the shutter, and what it shows. An unknown value is NAN. */
#pragma once

#include <stddef.h>

#include "dsp/shutter/settings.h"

enum {
    SHUTTER_CURVE_POINTS = 250,
    SHUTTER_MAX_TANGENTS = 32,
};

enum shutter_verdict {
    SHUTTER_ACCEPTED,
    SHUTTER_TOO_SHORT,
    SHUTTER_PRESSURE_HIGH,
    SHUTTER_PRESSURE_LOW,
    SHUTTER_LEAK,
    SHUTTER_EFFORT,
    SHUTTER_INCOMPLETE,
    SHUTTER_CLIPPED,
    SHUTTER_NOISY,
    SHUTTER_IMPLAUSIBLE,
};

/* The samples around the opening, thinned out for a plot. Only flow outwards is kept. */
struct shutter_curve {
    size_t count;
    double time_s[SHUTTER_CURVE_POINTS]; /* from the opening */
    double pressure_pa[SHUTTER_CURVE_POINTS];
    double flow_l_s[SHUTTER_CURVE_POINTS];
    double volume_l[SHUTTER_CURVE_POINTS];
};

/* Resistance against volume, from the tangents to the flow-volume curve. */
struct shutter_tangents {
    size_t count;
    double volume_l[SHUTTER_MAX_TANGENTS];
    double resistance_pa_s_l[SHUTTER_MAX_TANGENTS];
};

struct shutter_trial {
    enum shutter_verdict verdict;
    double opened_s; /* counted as in struct block */
    double occlusion_s;
    double pressure_pa; /* at the opening */
    double peak_flow_l_s;
    struct shutter_curve curve;

    /* Known only for an accepted trial. */
    double resistance_peak_pa_s_l, resistance_intercept_pa_s_l;
    double compliance_l_pa;
    double central_pa_s_l, small_airways_pa_s_l;
    double intercept_l_s; /* where the straight part, extended back, meets the opening */
    struct shutter_tangents tangents;
};

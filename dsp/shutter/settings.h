/* What a shutter test needs to know of the instrument and of the person. */
#pragma once

#include <stdbool.h>

enum {
    SHUTTER_MIN_RATE_HZ = 200,  /* slower than this, the peak falls between two samples */
    SHUTTER_GOOD_RATE_HZ = 500, /* from here the peak is resolved */
    SHUTTER_MAX_RATE_HZ = 100000,
};

/* The tube between the mouth and the open air. Its resistance is `resistance + growth * flow`. */
struct shutter_tube {
    double resistance_pa_s_l;
    double growth_pa_s2_l2;
    double suction_pa_s2_l2; /* with one sensor, it reads -suction * flow^2 once open; else 0 */
};

struct shutter_settings {
    struct shutter_tube tube;
    bool child;
    double opening_pa; /* what the shutter was set to open at, or 0 */
};

/* 4.6 + 15 * flow, with one sensor that reads -17.4 * flow^2. */
extern const struct shutter_tube shutter_reference_tube;

double shutter_tube_resistance(const struct shutter_tube *tube, double flow_l_s);

/* A person who passes this pressure is blowing, not relaxing. */
double shutter_pressure_limit_pa(const struct shutter_settings *settings);

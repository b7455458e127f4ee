/* How breaths are found on oxygen tubing. */
#pragma once

#include <stdbool.h>

enum sensor_response {
    SENSOR_DERIVATIVE, /* a time constant near 0.1 s: the output is the pressure's rate of change */
    SENSOR_DIRECT,     /* one of several seconds: the output is nearly the pressure itself */
};

/* "derivative", "direct", NULL */
extern const char *const sensor_response_names[];

enum oxygen_supply {
    SUPPLY_CONCENTRATOR, /* a rhythm that keeps clock time is the machine's, and is taken out */
    SUPPLY_CYLINDER,     /* no machine is looked for; also for liquid oxygen and for a ventilator */
};

/* "concentrator", "cylinder", NULL */
extern const char *const oxygen_supply_names[];

/* Less than this is no flow: it is within the error of a flow sensor's zero. */
#define NO_FLOW_L_MIN 0.1

/* The channels of a block. */
enum oxygen_channel {
    OXYGEN_PRESSURE, /* in Pa */
    OXYGEN_FLOW,     /* at the machine's outlet, in L/min; optional, and NAN while it is lost */
    OXYGEN_CHANNELS,
};

enum {
    OXYGEN_MIN_PHASE_S = 15,
    OXYGEN_MAX_PHASE_S = 120,
    OXYGEN_MIN_SAMPLE_RATE_HZ = 10,
    OXYGEN_MAX_SAMPLE_RATE_HZ = 2000,
};

struct oxygen_settings {
    int response;            /* an enum sensor_response */
    int supply;              /* an enum oxygen_supply */
    int phase_s;             /* the length of a phase; 15 to 120 */
    double min_width_s;      /* a narrower peak, from trough to trough, is no breath; 0 to 5 */
    double min_amplitude_pa; /* nor is a lower one, from trough to peak; 0.001 to 10000 */
    double min_quality;      /* a phase of lower quality has no rate; 0 to 1 */
    bool has_flow;           /* the blocks have OXYGEN_FLOW; set it from the source's channels */
};

struct oxygen_settings oxygen_settings_defaults(void);

/* By how much a measured flow may differ from the one that is set on the machine. */
double oxygen_flow_tolerance_l_min(double set_l_min);

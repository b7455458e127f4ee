#include "base/settings/oxygen.h"

#include <math.h>
#include <stddef.h>

const char *const sensor_response_names[] = {"derivative", "direct", NULL};
const char *const oxygen_supply_names[] = {"concentrator", "cylinder", NULL};

struct oxygen_settings oxygen_settings_defaults(void)
{
    return (struct oxygen_settings){
        .response = SENSOR_DERIVATIVE,
        .supply = SUPPLY_CONCENTRATOR,
        .phase_s = 30,
        .min_width_s = 0.6,      /* a breath at 60/min lasts 1 s, and breaths vary */
        .min_amplitude_pa = 0.3, /* about twice what a good sensor's noise integrates to */
        .min_quality = 0.5,
    };
}

/* A flow meter is a tenth out, and a sensor a little more. Half a litre is the usual step. */
double oxygen_flow_tolerance_l_min(double set_l_min)
{
    return fmax(0.15 * set_l_min, fmin(0.4, set_l_min / 2));
}

#include "base/settings/oxygen.h"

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

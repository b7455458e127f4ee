#include "base/settings/pap_simulator.h"

#include <stddef.h>

const char *const pap_mode_names[] = {"cpap", "bilevel", NULL};

struct pap_simulator_settings pap_simulator_settings_defaults(void)
{
    return (struct pap_simulator_settings){
        .mode = PAP_CPAP,
        .bedtime_h = 22.5,
        .night_h = 7.5,
        .tidal_volume_l = 0.45,
        .apneas_per_h = 3,
        .hypopneas_per_h = 4,
        .slipped_seal_s = 900,
        .mask_break_s = 120,
    };
}

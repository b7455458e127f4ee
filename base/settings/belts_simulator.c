#include "base/settings/belts_simulator.h"

struct belts_simulator_settings belts_simulator_settings_defaults(void)
{
    return (struct belts_simulator_settings){
        .tidal_volume_l = 0.5,
        .mix_percent = 10,
        .heart_rate_bpm = 72,
        .heartbeat_percent = 2,
        .noise_percent = 0.1,
    };
}

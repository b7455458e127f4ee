/* Settings of the simulated chest and belts. Those of their patient are in simulator.h. */
#pragma once

struct belts_simulator_settings {
    double tidal_volume_l; /* 0.01 to 3 */
    double mix_percent;    /* of the volume, how far the chest's part varies by breath; 0 to 20 */
    double heart_rate_bpm; /* its mean; 30 to 240 */
    double heartbeat_percent; /* of the tidal volume, peak to peak; 0 to 10 */
    double noise_percent;     /* of the tidal volume, RMS in each belt; 0 to 10 */
    double turn_s;            /* between changes of posture; 0 is never; 0 to 86400 */
};

struct belts_simulator_settings belts_simulator_settings_defaults(void);

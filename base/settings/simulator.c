#include "base/settings/simulator.h"

#include <stddef.h>

const char *const course_names[] = {"steady", "worsening", "improving", NULL};
const char *const wearing_names[] = {"daily", "always", "never", "machine_off", NULL};
const char *const cycle_shape_names[] = {"dip", "sawtooth", "swell", "stepped", "triangle", NULL};
const char *const pap_mode_names[] = {"cpap", "bilevel", NULL};

struct simulated_patient_settings patient_settings_defaults(void)
{
    return (struct simulated_patient_settings){
        .rate_bpm = 16,
        .waking_percent = 8,
        .breath_variation_percent = 8,
        .day_variation_percent = 4, /* as in people's nightly rates */
        .course = COURSE_STEADY,
        .change_percent = 35,
        .change_days = 6,
    };
}

struct simulator_settings simulator_settings_defaults(void)
{
    return (struct simulator_settings){
        .seed = 1,
        .rate_hz = 100,
        .start_s = 1767571200, /* 2026-01-05T00:00:00Z */
        .days = 30,
        .wearing = WEARING_DAILY,
        .patient = patient_settings_defaults(),
        .oximeter = {.spo2_percent = 93,
                     .pulse_bpm = 72,
                     .spo2_change_points = 3,
                     .pulse_change_bpm = 12},
        .breath_pa = 12,
        /* The hard kind: smooth, silent, as large as the breaths, and at a pace of breathing. */
        .machine = {.shape = CYCLE_TRIANGLE,
                    .switch_s = 3.63,
                    .cycle_pa = 7,
                    .flow_l_min = 2,
                    .variation_percent = 4},
        .next_machine = {.shape = CYCLE_SAWTOOTH,
                         .switch_s = 4.6,
                         .cycle_pa = 7,
                         .flow_l_min = 3,
                         .compressor_hz = 27.8,
                         .variation_percent = 3},
        .sensor = {.time_constant_s = 0.1,
                   .offset_pa = 0.3,
                   .drift_pa = 0.2,
                   .noise_pa = 0.03,
                   .step_pa = 1.0 / 60, /* these two are a Sensirion SDP810-500Pa's */
                   .range_pa = 500},
        .flow_sensor = {.noise_l_min = 0.003, .breath_share_s = 0.05},
    };
}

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

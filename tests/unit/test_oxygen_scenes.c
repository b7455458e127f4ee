/* The oxygen monitor against the simulator. A loop's index, in _i, is also its seed. */
#include <math.h>

#include "base/cleanup.h"
#include "tests/support/oxygen_run.h"
#include "tests/support/suite.h"

static const double LEARNT_S = 120;
static const double SAMPLE_RATES_HZ[] = {10, 25, 100, 250};
static const double RATES_BPM[] = {4, 6, 10, 18, 28, 45, 60};
static const double SWITCHES_S[] = {3, 5.9, 11.3, 20};

enum {
    SEEDS = 4,
    SHAPES = CYCLE_STEPPED + 1,
    RATE_CASES = COUNT_OF(SAMPLE_RATES_HZ) * COUNT_OF(RATES_BPM),
    MACHINE_CASES = SHAPES * COUNT_OF(SWITCHES_S),
    SENSOR_CASES = COUNT_OF(SAMPLE_RATES_HZ),
};

/* Each sample rate in turn, while the kind of sensor and its polarity change at other paces. */
static struct simulator_settings sensor_case(int index, double minutes)
{
    struct simulator_settings scene =
        oxygen_scene(index, SAMPLE_RATES_HZ[index % SENSOR_CASES], minutes);
    scene.sensor.time_constant_s = (index + index / SENSOR_CASES) % 2 ? 5 : 0.1;
    scene.sensor.inverted = index % 3 == 0;
    return scene;
}

static struct simulator_settings machine_case(int index)
{
    struct simulator_settings scene = oxygen_scene(index, 100, 12);
    scene.machine.shape = index % SHAPES;
    scene.machine.switch_s = SWITCHES_S[index / SHAPES];
    scene.machine.cycle_pa = 8; /* as large as the breaths */
    scene.patient.rate_bpm = 14;
    return scene;
}

START_TEST(clean_breathing_is_right_from_the_first_phase)
{
    struct simulator_settings scene = sensor_case(_i, 5);
    scene.patient.rate_bpm = RATES_BPM[_i / SENSOR_CASES];
    scene.machine.cycle_pa = 0;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.states[THERAPY_IN_USE], 10);
    ck_assert_int_eq(tally.wrong, 0);
    /* A phase may not hold three slow breaths, even with the one before it. */
    ck_assert_int_ge(tally.right, scene.patient.rate_bpm < 8 ? 8 : 10);
    ck_assert_double_le(tally.error_bpm, 0.35);
}
END_TEST

START_TEST(every_rate_is_found_beside_the_machine)
{
    struct simulator_settings scene = sensor_case(_i, 7);
    scene.patient.rate_bpm = RATES_BPM[_i / SENSOR_CASES];
    scene.machine.switch_s = 3.8; /* whose multiples none of these rates sits on */
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_ge(tally.right, 7);
}
END_TEST

START_TEST(any_cycle_is_taken_out)
{
    struct simulator_settings scene = machine_case(_i);
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_eq(tally.wrong_states, 0);
    /* A smooth cycle has few lines in its spectrum, and takes longer to be sure of. */
    ck_assert_int_ge(tally.right, scene.machine.shape == CYCLE_SWELL ? 14 : 19);
}
END_TEST

START_TEST(a_machine_alone_never_breathes)
{
    struct simulator_settings scene = machine_case(_i);
    scene.wearing = WEARING_NEVER;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], 19);
    ck_assert_double_eq_tol(tally.machine_period_s / scene.machine.switch_s, 1, 0.005);
}
END_TEST

START_TEST(a_machine_is_known_without_its_compressor)
{
    struct simulator_settings scene = sensor_case(_i, 7);
    scene.machine.compressor_hz = 0;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).right, 10);
    scene.wearing = WEARING_NEVER;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], 12);
}
END_TEST

START_TEST(a_smooth_silent_cycle_is_known_when_it_returns)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 15);
    scene.machine.compressor_hz = 0;
    scene.machine.shape = CYCLE_SWELL;
    scene.machine.switch_s = 9 + _i;
    scene.machine.cycle_pa = 10;
    ck_assert_int_eq(oxygen_run(&scene, NULL, 600).right, 10);
}
END_TEST

START_TEST(a_slow_silent_cycle_alone_never_breathes)
{
    struct simulator_settings scene = oxygen_scene(_i, 50, 6);
    scene.machine.compressor_hz = 0;
    scene.machine.shape = CYCLE_STEPPED;
    scene.machine.switch_s = 9 + 3 * _i;
    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).states[THERAPY_IDLE], 8);
}
END_TEST

/* A breath takes about as long as both beds do. */
START_TEST(a_patient_who_falls_into_step_stays_in_use)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 30);
    scene.patient.rate_bpm = 4;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 600);
    ck_assert_int_ge(tally.states[THERAPY_IN_USE], tally.phases - 4);
    ck_assert_int_le(tally.wrong, 1);
}
END_TEST

START_TEST(talking_counts_as_use)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 30);
    scene.disturbances.talks_per_h = 40;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_ge(tally.states[THERAPY_IN_USE], tally.phases - 1);
    ck_assert_int_eq(tally.wrong, 0);
}
END_TEST

START_TEST(slow_pulses_are_no_machine)
{
    struct simulator_settings scene = oxygen_scene(_i, 50, 10);
    scene.pulse_dose = true;
    scene.patient.rate_bpm = 6;
    ck_assert_int_eq(oxygen_run(&scene, NULL, 0).right, 20);
}
END_TEST

START_TEST(a_tone_folded_among_the_breaths_is_taken_out)
{
    struct simulator_settings scene = oxygen_scene(_i, 25, 8);
    scene.machine.compressor_hz = 25.22 + 0.15 * _i;
    scene.machine.cycle_pa = 10;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).right, 12);
    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).states[THERAPY_IDLE], 12);
}
END_TEST

START_TEST(a_paced_patient_is_not_taken_for_a_machine)
{
    struct simulator_settings scene = sensor_case(_i, 7);
    scene.patient.breath_variation_percent = 0;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_eq(tally.right, 10);
    ck_assert_double_eq_tol(tally.machine_period_s, scene.machine.switch_s, 0.03);

    scene.machine.cycle_pa = 0;
    tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.right, 14);
    ck_assert_double_nan(tally.machine_period_s);
}
END_TEST

START_TEST(pulse_dose_counts_pulses)
{
    struct simulator_settings scene = sensor_case(_i, 5);
    scene.pulse_dose = true;
    scene.patient.rate_bpm = 10 + 9 * _i;
    scene.patient.breath_variation_percent = _i % 2 ? 8 : 0;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.right, 10);
    ck_assert_double_le(tally.error_bpm, 0.25);
}
END_TEST

START_TEST(a_new_machine_or_flow_is_learnt_again)
{
    struct simulator_settings scene = sensor_case(_i, 14);
    scene.machine_change_s = 300 + 9 * _i;
    if (_i % 3 == 0) {
        scene.next_machine = scene.machine;
        scene.next_machine.flow_l_min = 3;
        scene.next_machine.cycle_pa *= 2;
    }
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).wrong, 0);
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 540);
    ck_assert_int_ge(tally.right, 9);
    ck_assert_double_eq_tol(tally.machine_period_s, scene.next_machine.switch_s, 0.03);

    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).wrong, 0);
    ck_assert_int_eq(oxygen_run(&scene, NULL, 540).states[THERAPY_IDLE], 10);
}
END_TEST

START_TEST(a_day_has_the_right_states)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 24 * 60);
    scene.wearing = WEARING_DAILY;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_double_eq_tol(tally.states[THERAPY_IN_USE] / 120.0, 16, 1);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], 120);
    ck_assert_int_ge(tally.states[THERAPY_OFF], 600);
    ck_assert_int_le(tally.states[THERAPY_UNUSABLE], 30);
    ck_assert_int_le(tally.wrong_states, 5);
    ck_assert_int_le(tally.wrong, 3);
}
END_TEST

/* Breathing near a multiple of the machine's rate is partly learnt as its shape. */
START_TEST(a_patient_who_leaves_is_not_counted_from_memory)
{
    struct simulator_settings scene = oxygen_scene(0, 10, 24 * 60);
    scene.wearing = WEARING_DAILY;
    scene.patient.rate_bpm = 16.2;
    scene.patient.waking_percent = 0;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_le(tally.wrong, 2);
    ck_assert_int_le(tally.wrong_states, 3);
}
END_TEST

START_TEST(noise_and_drift_are_off)
{
    struct simulator_settings scene = sensor_case(_i, 15);
    scene.wearing = WEARING_MACHINE_OFF;
    scene.sensor.noise_pa = 0.1;
    ck_assert_int_eq(oxygen_run(&scene, NULL, 0).states[THERAPY_OFF], 30);
}
END_TEST

/* Each touches a third of the phases or so. */
static const struct {
    struct disturbance_settings often;
    double least_in_use; /* a kink hides the patient, and the machine must then be found again */
} DISTURBANCES[] = {
    {{.coughs_per_h = 40}, 0.95},   {{.talks_per_h = 20}, 0.8}, {{.knocks_per_h = 40}, 0.95},
    {{.dropouts_per_h = 40}, 0.95}, {{.kinks_per_h = 10}, 0.6},
};

START_TEST(a_disturbance_voids_its_own_phases)
{
    struct simulator_settings scene = sensor_case(_i, 30);
    scene.disturbances = DISTURBANCES[_i / SENSOR_CASES].often;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_le(tally.wrong, 1);
    ck_assert_double_ge(tally.undisturbed_right, 0.75 * tally.undisturbed);
    ck_assert_double_le(tally.disturbed_quality, tally.quality / 2);
    ck_assert_double_ge(tally.states[THERAPY_IN_USE],
                        DISTURBANCES[_i / SENSOR_CASES].least_in_use * tally.phases);
}
END_TEST

START_TEST(bubbling_is_no_patient_and_no_wrong_rate)
{
    struct simulator_settings scene = sensor_case(_i, 10);
    scene.disturbances.bubbling_pa = 2;
    ck_assert_int_ge(oxygen_run(&scene, NULL, LEARNT_S).right, 14);
    scene.disturbances.bubbling_pa = 15;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).wrong, 0);
    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).states[THERAPY_IN_USE], 0);
}
END_TEST

START_TEST(clipping_lowers_the_quality_and_then_voids)
{
    struct simulator_settings scene = oxygen_scene(_i, 100, 7);
    double unclipped = oxygen_run(&scene, NULL, LEARNT_S).quality;
    scene.sensor.range_pa = 3;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_double_le(tally.quality, unclipped - 0.05);
    scene.sensor.range_pa = 1;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).states[THERAPY_UNUSABLE], 10);
}
END_TEST

START_TEST(any_phase_length_works)
{
    const int lengths_s[] = {OXYGEN_MIN_PHASE_S, 47, OXYGEN_MAX_PHASE_S};
    struct oxygen_settings settings = oxygen_settings_defaults();
    settings.phase_s = lengths_s[_i];
    struct simulator_settings scene = oxygen_scene(_i, 100, 20);
    struct oxygen_tally tally = oxygen_run(&scene, &settings, 240);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_double_ge(tally.right, 0.95 * tally.phases);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, clean_breathing_is_right_from_the_first_phase, 0, RATE_CASES);
    tcase_add_loop_test(tests, every_rate_is_found_beside_the_machine, 0, RATE_CASES);
    tcase_add_loop_test(tests, any_cycle_is_taken_out, 0, MACHINE_CASES);
    tcase_add_loop_test(tests, a_machine_alone_never_breathes, 0, MACHINE_CASES);
    tcase_add_loop_test(tests, a_machine_is_known_without_its_compressor, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, a_smooth_silent_cycle_is_known_when_it_returns, 0, SEEDS);
    tcase_add_loop_test(tests, a_slow_silent_cycle_alone_never_breathes, 0, SEEDS);
    tcase_add_loop_test(tests, a_patient_who_falls_into_step_stays_in_use, 0, SEEDS);
    tcase_add_loop_test(tests, talking_counts_as_use, 0, SEEDS);
    tcase_add_loop_test(tests, slow_pulses_are_no_machine, 0, SEEDS);
    tcase_add_loop_test(tests, a_tone_folded_among_the_breaths_is_taken_out, 0, SEEDS);
    tcase_add_loop_test(tests, a_paced_patient_is_not_taken_for_a_machine, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, pulse_dose_counts_pulses, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, a_new_machine_or_flow_is_learnt_again, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, a_day_has_the_right_states, 0, 1);
    tcase_add_test(tests, a_patient_who_leaves_is_not_counted_from_memory);
    tcase_add_loop_test(tests, noise_and_drift_are_off, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, a_disturbance_voids_its_own_phases, 0,
                        SENSOR_CASES * COUNT_OF(DISTURBANCES));
    tcase_add_loop_test(tests, bubbling_is_no_patient_and_no_wrong_rate, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, clipping_lowers_the_quality_and_then_voids, 0, 2);
    tcase_add_loop_test(tests, any_phase_length_works, 0, 3);
}

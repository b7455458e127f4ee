/* Counting and presence, against the simulator. A loop's index, in _i, is also its seed. */
#include <math.h>

#include "base/cleanup.h"
#include "tests/support/oxygen_run.h"
#include "tests/support/suite.h"

static const double LEARNT_S = 300;
static const double SAMPLE_RATES_HZ[] = {10, 25, 100, 250};
static const double RATES_BPM[] = {4, 6, 10, 18, 28, 45, 60};

enum {
    SEEDS = 4,
    RATE_CASES = COUNT_OF(SAMPLE_RATES_HZ) * COUNT_OF(RATES_BPM),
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

/* As it is learnt with nobody connected. */
static struct tubing_memory machine_of(struct simulator_settings scene)
{
    struct tubing_memory memory = {NAN, NAN};
    scene.wearing = WEARING_NEVER;
    scene.days = 6.0 / (24 * 60);
    oxygen_run_with_memory(&scene, &memory);
    return memory;
}

START_TEST(clean_breathing_is_right_from_the_first_phase)
{
    struct simulator_settings scene = sensor_case(_i, 5);
    scene.patient.rate_bpm = RATES_BPM[_i / SENSOR_CASES];
    scene.machine.cycle_pa = 0;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.states[THERAPY_IN_USE], 10);
    /* At the slowest rate, a few minutes of breaths can be even enough to be tried as a machine. */
    ck_assert_int_le(tally.wrong, scene.patient.rate_bpm < 5);
    /* A phase may not hold three slow breaths, even with the one before it. */
    ck_assert_int_ge(tally.right, scene.patient.rate_bpm < 8 ? 7 : 10);
    ck_assert_double_le(tally.error_bpm, 0.35);
}
END_TEST

START_TEST(every_rate_is_found_beside_the_machine)
{
    struct simulator_settings scene = sensor_case(_i, 10);
    scene.patient.rate_bpm = RATES_BPM[_i / SENSOR_CASES];
    scene.machine.switch_s = 3.8; /* whose multiples none of these rates sits on */
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_ge(tally.right, 7);
}
END_TEST

/* A breath takes about as long as both beds do. */
START_TEST(a_patient_who_falls_into_step_stays_in_use)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 30);
    scene.patient.rate_bpm = 4;
    scene.machine.switch_s = 7.3;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 600);
    ck_assert_int_ge(tally.states[THERAPY_IN_USE], tally.phases - 4);
    /* Some of these breaths are learnt as the cycle at first, and take a while to leave it. */
    ck_assert_int_le(oxygen_run(&scene, NULL, 1200).wrong, 2);
}
END_TEST

START_TEST(talking_counts_as_use)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 30);
    scene.disturbances.talks_per_h = 40;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_ge(tally.states[THERAPY_IN_USE], tally.phases - 1);
    ck_assert_double_le(tally.wrong, 0.1 * tally.phases);
    ck_assert_double_ge(tally.undisturbed_right, 0.85 * tally.undisturbed);
}
END_TEST

START_TEST(slow_pulses_are_no_machine)
{
    struct simulator_settings scene = oxygen_scene(_i, 50, 10);
    scene.pulse_dose = true;
    scene.patient.rate_bpm = 6;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_ge(tally.right, 18);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_double_nan(tally.machine_period_s);
}
END_TEST

START_TEST(an_apnea_is_use_and_no_slow_rate)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 60);
    scene.disturbances.apneas_per_h = 30;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_lt(tally.undisturbed, 0.8 * tally.phases);
    ck_assert_int_ge(tally.states[THERAPY_IN_USE], tally.phases - 2); /* two apneas can join */
    ck_assert_double_ge(tally.lowest_bpm, 13);
    ck_assert_double_ge(tally.undisturbed_right, 0.9 * tally.undisturbed);
}
END_TEST

/* So few that a slot has no rate: see slot_is_covered(). */
START_TEST(constant_coughing_is_use_with_next_to_no_rates)
{
    struct simulator_settings scene = sensor_case(_i, 30);
    scene.patient.rate_bpm = 30;
    scene.disturbances.coughs_per_h = 600;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_ge(tally.states[THERAPY_IN_USE], tally.phases - 1);
    ck_assert_int_le(tally.wrong, 2);
}
END_TEST

START_TEST(knocks_and_lost_samples_on_an_empty_tube_are_no_use)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 60);
    scene.wearing = WEARING_NEVER;
    scene.disturbances = (struct disturbance_settings){.knocks_per_h = 15, .dropouts_per_h = 15};
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_le(tally.states[THERAPY_IN_USE], 2);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], tally.phases / 2);
}
END_TEST

START_TEST(pulse_dose_counts_pulses)
{
    struct simulator_settings scene = sensor_case(_i, 5);
    scene.pulse_dose = true;
    scene.patient.rate_bpm = 10 + 9 * _i;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.right, 10);
    ck_assert_double_le(tally.error_bpm, 0.25);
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
    ck_assert_int_le(tally.wrong_states, 5); /* use lasts a phase longer than the breaths */
    ck_assert_int_le(tally.wrong, 3);
}
END_TEST

/* Breathing near the machine's pace is partly learnt as its shape. */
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
    struct tubing_memory memory = machine_of(scene);
    scene.disturbances = DISTURBANCES[_i / SENSOR_CASES].often;
    struct oxygen_tally tally = oxygen_run_with_memory(&scene, &memory);
    ck_assert_int_le(tally.wrong, 1);
    ck_assert_double_ge(tally.undisturbed_right, 0.75 * tally.undisturbed);
    ck_assert_double_le(tally.disturbed_quality, tally.quality / 2);
    ck_assert_double_ge(tally.states[THERAPY_IN_USE],
                        DISTURBANCES[_i / SENSOR_CASES].least_in_use * tally.phases);
}
END_TEST

START_TEST(bubbling_is_no_patient)
{
    struct simulator_settings scene = sensor_case(_i, 13);
    scene.disturbances.bubbling_pa = 2;
    ck_assert_int_ge(oxygen_run(&scene, NULL, LEARNT_S).right, 14);
    scene.disturbances.bubbling_pa = 15;
    ck_assert_int_le(oxygen_run(&scene, NULL, LEARNT_S).wrong, 1);
    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, 420).states[THERAPY_IN_USE], 0);
}
END_TEST

START_TEST(clipping_lowers_the_quality_and_then_voids)
{
    struct simulator_settings scene = oxygen_scene(_i, 100, 10);
    double unclipped = oxygen_run(&scene, NULL, LEARNT_S).quality;
    scene.sensor.range_pa = 3;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_double_le(tally.quality, unclipped - 0.05);
    scene.sensor.range_pa = 0.5;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).states[THERAPY_UNUSABLE], 10);
}
END_TEST

START_TEST(any_phase_length_works)
{
    const int lengths_s[] = {OXYGEN_MIN_PHASE_S, 47, OXYGEN_MAX_PHASE_S};
    struct oxygen_settings settings = oxygen_settings_defaults();
    settings.phase_s = lengths_s[_i];
    struct simulator_settings scene = oxygen_scene(_i, 50, 30);
    struct oxygen_tally tally = oxygen_run(&scene, &settings, 480);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_double_ge(tally.right, 0.9 * tally.phases);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, clean_breathing_is_right_from_the_first_phase, 0, RATE_CASES);
    tcase_add_loop_test(tests, every_rate_is_found_beside_the_machine, 0, RATE_CASES);
    tcase_add_loop_test(tests, a_patient_who_falls_into_step_stays_in_use, 0, SEEDS);
    tcase_add_loop_test(tests, talking_counts_as_use, 0, SEEDS);
    tcase_add_loop_test(tests, an_apnea_is_use_and_no_slow_rate, 0, SEEDS);
    tcase_add_loop_test(tests, constant_coughing_is_use_with_next_to_no_rates, 0, SEEDS);
    tcase_add_loop_test(tests, knocks_and_lost_samples_on_an_empty_tube_are_no_use, 0, SEEDS);
    tcase_add_loop_test(tests, slow_pulses_are_no_machine, 0, SEEDS);
    tcase_add_loop_test(tests, pulse_dose_counts_pulses, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, a_day_has_the_right_states, 0, 1);
    tcase_add_test(tests, a_patient_who_leaves_is_not_counted_from_memory);
    tcase_add_loop_test(tests, noise_and_drift_are_off, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, a_disturbance_voids_its_own_phases, 0,
                        SENSOR_CASES * COUNT_OF(DISTURBANCES));
    tcase_add_loop_test(tests, bubbling_is_no_patient, 0, SENSOR_CASES);
    tcase_add_loop_test(tests, clipping_lowers_the_quality_and_then_voids, 0, 2);
    tcase_add_loop_test(tests, any_phase_length_works, 0, 3);
}

/* An uneven machine, with and without a flow sensor. A loop's index, in _i, is also its seed. */
#include <math.h>

#include "tests/support/oxygen_run.h"
#include "tests/support/suite.h"

enum {
    SEEDS = 3,
    SHAPES = CYCLE_TRIANGLE + 1,
};

static struct simulator_settings uneven(int seed, double minutes)
{
    struct simulator_settings scene = oxygen_scene(seed, 10, minutes);
    scene.machine.shape = (CYCLE_TRIANGLE + seed) % SHAPES;
    scene.machine.jitter_percent = 1 + 2 * (seed % 3);
    return scene;
}

/* The ripple is ten times its usual size. */
static struct simulator_settings with_flow(int seed, double minutes)
{
    struct simulator_settings scene = uneven(seed, minutes);
    scene.rate_hz = 50;
    scene.tubing_m = 15;
    scene.flow_sensor.fitted = true;
    return scene;
}

static void assert_right(struct oxygen_tally tally, double share)
{
    ck_assert_double_ge(tally.right, share * tally.phases);
    ck_assert_double_le(tally.wrong, 0.05 * tally.phases);
    ck_assert_int_eq(tally.wrong_states, 0);
}

START_TEST(an_uneven_machine_is_no_patient_once_the_breathing_stops)
{
    struct simulator_settings scene = uneven(_i, 60);
    scene.stop_s = 900;
    ck_assert_int_eq(oxygen_run(&scene, NULL, scene.stop_s + 30).wrong, 0);
    ck_assert_int_eq(oxygen_run(&scene, NULL, scene.stop_s + 300).states[THERAPY_IN_USE], 0);
}
END_TEST

START_TEST(what_setup_learnt_of_an_uneven_machine_gives_rates_at_once)
{
    struct simulator_settings scene = uneven(_i, 3);
    scene.machine.jitter_percent = 4;
    struct tubing_memory memory = oxygen_run_setup(&scene);
    ck_assert_double_eq_tol(memory.turn_s, scene.machine.switch_s, 0.1);
    ck_assert_double_eq_tol(memory.jitter, 0.04, 0.025);
    scene.seed += SEEDS;
    scene.days *= 10;
    scene.patient.rate_bpm = 24;
    assert_right(oxygen_run_with_memory(&scene, &memory), 0.75);
}
END_TEST

/* Its turns differ in size as much as calm breaths do, so only the technician's word tells. */
START_TEST(a_restless_machine_that_setup_learnt_is_no_patient)
{
    struct simulator_settings scene = uneven(_i, 7);
    scene.machine.jitter_percent = 3;
    scene.machine.variation_percent = 15;
    struct tubing_memory memory = oxygen_run_setup(&scene);
    scene.seed += SEEDS;
    scene.days *= 10;
    scene.wearing = WEARING_NEVER;
    struct oxygen_tally tally = oxygen_run_with_memory(&scene, &memory);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_le(tally.states[THERAPY_IN_USE], 2);
}
END_TEST

START_TEST(the_flow_takes_out_any_ripple_on_long_tubing)
{
    struct simulator_settings scene = with_flow(_i, 10);
    scene.sensor.time_constant_s = _i % 2 ? 5 : 0.1;
    scene.sensor.inverted = _i % 3 == 0;
    scene.humidifier_s = 0.1 * _i;
    scene.machine.variation_percent = 15;
    assert_right(oxygen_run(&scene, NULL, 60), 0.85);
    scene.stop_s = 240;
    ck_assert_int_eq(oxygen_run(&scene, NULL, scene.stop_s + 90).states[THERAPY_IN_USE], 0);
}
END_TEST

START_TEST(new_tubing_and_a_humidifier_are_followed)
{
    struct simulator_settings scene = with_flow(_i, 15);
    scene.refit_s = 310;
    scene.next_tubing_m = 6;
    scene.next_humidifier_s = 0.3;
    assert_right(oxygen_run(&scene, NULL, scene.refit_s + 90), 0.85);
    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, scene.refit_s + 120).states[THERAPY_IN_USE], 0);
}
END_TEST

START_TEST(breaths_that_reach_the_flow_sensor_are_not_cancelled)
{
    struct simulator_settings scene = with_flow(_i, 10);
    scene.tubing_m = 0;
    scene.machine.cycle_pa = 0.5 * _i;
    scene.flow_sensor.breath_share_s = 0.1;
    assert_right(oxygen_run(&scene, NULL, 60), 0.85);
}
END_TEST

START_TEST(a_ventilator_beside_a_concentrator_keeps_its_rate)
{
    struct simulator_settings scene = with_flow(_i, 12);
    scene.tubing_m = 0;
    scene.patient.breath_variation_percent = 0;
    scene.patient.rate_bpm = 20;
    assert_right(oxygen_run(&scene, NULL, 300), 0.9);
}
END_TEST

START_TEST(a_demand_valves_pulses_are_counted_and_not_taken_out)
{
    struct simulator_settings scene = with_flow(_i, 8);
    scene.pulse_dose = true;
    scene.patient.rate_bpm = 10 + 9 * _i;
    assert_right(oxygen_run(&scene, NULL, 0), 1);
}
END_TEST

/* The machine was followed in the flow's prediction, so it is known without an empty tube. */
START_TEST(the_pressure_alone_goes_on_when_the_flow_sensor_fails)
{
    struct simulator_settings scene = with_flow(_i, 25);
    scene.tubing_m = 0;
    scene.patient.rate_bpm = 24;
    scene.flow_sensor.fails_s = 610;
    scene.flow_sensor.back_s = INFINITY;
    scene.flow_sensor.fails_silently = _i % 2;
    assert_right(oxygen_run(&scene, NULL, scene.flow_sensor.fails_s + 60), 0.75);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_uneven_machine_is_no_patient_once_the_breathing_stops, 0, SHAPES);
    tcase_add_loop_test(tests, what_setup_learnt_of_an_uneven_machine_gives_rates_at_once, 0,
                        SEEDS);
    tcase_add_loop_test(tests, a_restless_machine_that_setup_learnt_is_no_patient, 0, SEEDS);
    tcase_add_loop_test(tests, the_flow_takes_out_any_ripple_on_long_tubing, 0, SHAPES);
    tcase_add_loop_test(tests, new_tubing_and_a_humidifier_are_followed, 0, SEEDS);
    tcase_add_loop_test(tests, breaths_that_reach_the_flow_sensor_are_not_cancelled, 0, SEEDS);
    tcase_add_loop_test(tests, a_ventilator_beside_a_concentrator_keeps_its_rate, 0, SEEDS);
    tcase_add_loop_test(tests, a_demand_valves_pulses_are_counted_and_not_taken_out, 0, SEEDS);
    tcase_add_loop_test(tests, the_pressure_alone_goes_on_when_the_flow_sensor_fails, 0, SEEDS);
}

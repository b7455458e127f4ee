/* Finding, following and remembering the concentrator. A loop's index, in _i, is also its seed. */
#include <math.h>

#include "base/cleanup.h"
#include "tests/support/oxygen_run.h"
#include "tests/support/suite.h"

static const double LEARNT_S = 300;
static const double SWITCHES_S[] = {3, 5.9, 11.3, 20};

enum {
    SEEDS = 4,
    SHAPES = CYCLE_TRIANGLE + 1,
    MACHINE_CASES = SHAPES * COUNT_OF(SWITCHES_S),
};

static struct simulator_settings machine_case(int index)
{
    struct simulator_settings scene = oxygen_scene(index, 50, 20);
    scene.machine.shape = index % SHAPES;
    scene.machine.switch_s = SWITCHES_S[index / SHAPES];
    scene.machine.compressor_hz = index % 2 ? 0 : 23.4;
    scene.patient.rate_bpm = 14;
    return scene;
}

static struct simulator_settings empty_tube(int seed, double minutes)
{
    struct simulator_settings scene = oxygen_scene(seed, 10, minutes);
    scene.wearing = WEARING_NEVER;
    return scene;
}

static void assert_mostly_right(struct oxygen_tally tally)
{
    ck_assert_double_ge(tally.right, 0.85 * tally.phases);
    ck_assert_double_le(tally.wrong, 0.05 * tally.phases);
    ck_assert_int_eq(tally.wrong_states, 0);
}

START_TEST(any_cycle_is_taken_out)
{
    struct simulator_settings scene = machine_case(_i);
    /* A slow, smooth cycle beside a patient takes the longest to be sure of. */
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 2 * LEARNT_S);
    assert_mostly_right(tally);
    ck_assert_double_eq_tol(tally.machine_period_s / scene.machine.switch_s, 1, 0.005);
}
END_TEST

START_TEST(a_machine_alone_keeps_no_rate)
{
    struct simulator_settings scene = machine_case(_i);
    scene.wearing = WEARING_NEVER;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], tally.phases - 10);
}
END_TEST

START_TEST(turns_that_vary_in_size_are_no_patient)
{
    struct simulator_settings scene = empty_tube(_i, 120);
    scene.machine.variation_percent = 15;
    scene.machine.shape = _i;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_le(tally.states[THERAPY_IN_USE], 4);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], 0.95 * tally.phases);
}
END_TEST

START_TEST(breathing_at_the_machines_pace_is_counted)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 60);
    scene.patient.rate_bpm = 60 / scene.machine.switch_s;
    assert_mostly_right(oxygen_run(&scene, NULL, LEARNT_S));
}
END_TEST

START_TEST(a_drifting_pace_and_size_are_followed)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 120);
    scene.machine.drift_percent = 3;
    assert_mostly_right(oxygen_run(&scene, NULL, LEARNT_S));
    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).states[THERAPY_IN_USE], 0);
}
END_TEST

/* Another flow at the same pace, at paces that move with the flow, and another machine. */
START_TEST(a_change_is_followed)
{
    const double slower[] = {1, 1.02, 1.2};
    struct simulator_settings scene = oxygen_scene(_i, 50, 30);
    scene.machine_change_s = 600 + 9 * _i;
    if (_i < (int)COUNT_OF(slower)) {
        scene.next_machine = scene.machine;
        scene.next_machine.flow_l_min = 3;
        scene.next_machine.cycle_pa *= 2;
        scene.next_machine.switch_s *= slower[_i];
    }
    struct oxygen_tally tally = oxygen_run(&scene, NULL, scene.machine_change_s + 180);
    assert_mostly_right(tally);
    ck_assert_double_eq_tol(tally.machine_period_s, scene.next_machine.switch_s, 0.03);

    scene.wearing = WEARING_NEVER;
    tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], tally.phases - 8);
}
END_TEST

START_TEST(a_remembered_machine_is_known_from_the_first_phase)
{
    struct tubing_memory memory = {NAN, NAN};
    struct simulator_settings scene = empty_tube(_i, 10);
    ck_assert_int_gt(oxygen_run_with_memory(&scene, &memory).withdrawn, 0);
    scene = empty_tube(_i + SEEDS, 5);
    struct oxygen_tally tally = oxygen_run_with_memory(&scene, &memory);
    ck_assert_int_eq(tally.wrong + tally.withdrawn + tally.states[THERAPY_IN_USE], 0);
    ck_assert_int_ge(tally.states[THERAPY_IDLE], 9);
}
END_TEST

START_TEST(a_replaced_machine_is_forgotten)
{
    struct tubing_memory memory = {NAN, NAN};
    struct simulator_settings scene = empty_tube(_i, 10);
    oxygen_run_with_memory(&scene, &memory);
    scene.machine.switch_s = 5;
    ck_assert_int_eq(oxygen_run_with_memory(&scene, &memory).wrong, 0);
    ck_assert_double_eq_tol(memory.turn_s, 5, 0.02);
}
END_TEST

START_TEST(a_garbled_memory_does_no_harm)
{
    const float values[] = {0, NAN, 1e30F, 1};
    struct tubing_memory memory = {-1, _i == 3 ? 1e9 : 3.63, 30, {0, values[_i]}};
    struct simulator_settings scene = oxygen_scene(_i, 10, 60);
    assert_mostly_right(oxygen_run_with_memory(&scene, &memory));
}
END_TEST

START_TEST(a_deep_sleeper_is_not_taken_for_a_machine)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 60);
    scene.machine.cycle_pa = 0;
    scene.patient.rate_bpm = 19;
    scene.patient.breath_variation_percent = 5;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    assert_mostly_right(tally);
    ck_assert_int_eq(tally.states[THERAPY_IN_USE], tally.phases);
}
END_TEST

START_TEST(paced_breathing_needs_the_supply_to_be_a_cylinder)
{
    struct simulator_settings scene = oxygen_scene(_i, 50, 10);
    scene.machine.cycle_pa = 0;
    scene.patient.breath_variation_percent = 0;
    scene.pulse_dose = _i % 2;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).right, 0);
    struct oxygen_settings settings = oxygen_settings_defaults();
    settings.supply = SUPPLY_CYLINDER;
    struct oxygen_tally tally = oxygen_run(&scene, &settings, 0);
    ck_assert_int_eq(tally.right, tally.phases);
    ck_assert_double_nan(tally.machine_period_s);
}
END_TEST

START_TEST(a_tone_folded_among_the_breaths_is_taken_out)
{
    struct simulator_settings scene = oxygen_scene(_i, 25, 15);
    scene.machine.shape = CYCLE_DIP;
    scene.machine.switch_s = 7.3;
    scene.machine.compressor_hz = 25.22 + 0.15 * _i;
    scene.machine.cycle_pa = 10;
    assert_mostly_right(oxygen_run(&scene, NULL, LEARNT_S));
    scene.wearing = WEARING_NEVER;
    ck_assert_int_eq(oxygen_run(&scene, NULL, LEARNT_S).states[THERAPY_IDLE], 20);
}
END_TEST

START_TEST(a_patient_behind_long_tubing_is_never_called_absent)
{
    const double lengths_m[] = {0, 3, 8, 12, 15, 30};
    struct simulator_settings scene = oxygen_scene(_i, 10, 40);
    scene.tubing_m = lengths_m[_i];
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_int_eq(tally.wrong_states, 0);
    ck_assert_double_le(tally.wrong, 0.06 * tally.phases);
    if (scene.tubing_m <= 3)
        ck_assert(tally.unheard == 0 && tally.margin > 2);
    if (scene.tubing_m >= 15)
        ck_assert_int_ge(tally.unheard, tally.phases / 2);
}
END_TEST

START_TEST(slow_breathing_beside_a_larger_machine_is_use)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 40);
    scene.patient.rate_bpm = 5 + _i;
    scene.machine.cycle_pa = 18;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, LEARNT_S);
    ck_assert_double_ge(tally.states[THERAPY_IN_USE], 0.95 * tally.phases);
}
END_TEST

START_TEST(faint_fast_breaths_are_not_given_the_pace_of_uneven_turns)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 120);
    scene.patient.rate_bpm = 30;
    scene.breath_pa = 3;
    scene.machine.cycle_pa = 17;
    scene.machine.variation_percent = 15;
    struct tubing_memory memory = {7, NAN};
    struct oxygen_tally tally = oxygen_run_with_memory(&scene, &memory);
    ck_assert_double_le(tally.wrong, 0.07 * tally.phases);
}
END_TEST

/* The machine is the same, and only the memory of this patient's breaths differs. */
START_TEST(an_empty_tube_is_idle_only_if_the_usual_breaths_would_be_heard)
{
    struct simulator_settings scene = empty_tube(0, 10);
    scene.machine.cycle_pa = 15;
    struct tubing_memory shallow = {1, NAN};
    struct tubing_memory deep = {6, NAN};
    ck_assert_int_ge(oxygen_run_with_memory(&scene, &shallow).unheard, 15);
    ck_assert_int_ge(oxygen_run_with_memory(&scene, &deep).states[THERAPY_IDLE], 15);
}
END_TEST

START_TEST(fast_breaths_with_too_little_margin_are_unheard_and_not_counted_low)
{
    struct simulator_settings scene = oxygen_scene(_i, 10, 120);
    scene.patient.rate_bpm = 30;
    scene.tubing_m = 9;
    scene.machine.variation_percent = 15;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 1200);
    ck_assert_double_le(tally.wrong, 0.05 * tally.phases);
    ck_assert_int_ge(tally.unheard, tally.phases / 2);
}
END_TEST

START_TEST(a_count_that_is_merged_to_under_the_machines_pace_is_withheld)
{
    struct simulator_settings scene = oxygen_scene(1, 10, 240);
    scene.patient.rate_bpm = 32;
    scene.tubing_m = 11;
    scene.machine.variation_percent = 25;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 1200);
    ck_assert_double_le(tally.wrong, 0.1 * tally.phases);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_cycle_is_taken_out, 0, MACHINE_CASES);
    tcase_add_loop_test(tests, a_machine_alone_keeps_no_rate, 0, MACHINE_CASES);
    tcase_add_loop_test(tests, turns_that_vary_in_size_are_no_patient, 0, SHAPES);
    tcase_add_loop_test(tests, breathing_at_the_machines_pace_is_counted, 0, SEEDS);
    tcase_add_loop_test(tests, a_drifting_pace_and_size_are_followed, 0, SEEDS);
    tcase_add_loop_test(tests, a_change_is_followed, 0, SEEDS);
    tcase_add_loop_test(tests, a_remembered_machine_is_known_from_the_first_phase, 0, SEEDS);
    tcase_add_loop_test(tests, a_replaced_machine_is_forgotten, 0, SEEDS);
    tcase_add_loop_test(tests, a_garbled_memory_does_no_harm, 0, SEEDS);
    tcase_add_loop_test(tests, a_deep_sleeper_is_not_taken_for_a_machine, 0, SEEDS);
    tcase_add_loop_test(tests, paced_breathing_needs_the_supply_to_be_a_cylinder, 0, SEEDS);
    tcase_add_loop_test(tests, a_tone_folded_among_the_breaths_is_taken_out, 0, SEEDS);
    tcase_add_loop_test(tests, a_patient_behind_long_tubing_is_never_called_absent, 0, 6);
    tcase_add_loop_test(tests, slow_breathing_beside_a_larger_machine_is_use, 0, SEEDS);
    tcase_add_loop_test(tests, faint_fast_breaths_are_not_given_the_pace_of_uneven_turns, 0, SEEDS);
    tcase_add_test(tests, an_empty_tube_is_idle_only_if_the_usual_breaths_would_be_heard);
    tcase_add_loop_test(tests, fast_breaths_with_too_little_margin_are_unheard_and_not_counted_low,
                        0, SEEDS);
    tcase_add_test(tests, a_count_that_is_merged_to_under_the_machines_pace_is_withheld);
}

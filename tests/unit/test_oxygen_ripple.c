/* An uneven machine, with and without a flow sensor. A loop's index, in _i, is also its seed. */
#include <math.h>

#include "base/random.h"
#include "dsp/oxygen/monitor.h"
#include "sim/oxygen.h"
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

START_TEST(a_known_uneven_machine_that_changes_its_pace_is_no_patient)
{
    struct simulator_settings scene = uneven(_i, 4);
    scene.machine.jitter_percent = 3;
    scene.machine.variation_percent = 10;
    struct tubing_memory memory = oxygen_run_setup(&scene);
    scene.seed += SEEDS;
    scene.days *= 8;
    scene.wearing = WEARING_NEVER;
    scene.machine.switch_s *= 1.18;
    scene.machine.cycle_pa *= 1.5;
    struct oxygen_tally tally = oxygen_run_with_memory(&scene, &memory);
    ck_assert_int_le(tally.wrong, 2);
    ck_assert_int_le(tally.states[THERAPY_IN_USE], tally.phases / 4);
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

START_TEST(a_flow_sensor_that_comes_late_withdraws_the_machines_rates)
{
    struct simulator_settings scene = with_flow(_i, 15);
    scene.machine.jitter_percent = 5;
    scene.machine.variation_percent = 15;
    scene.flow_sensor.fails_s = 0;
    scene.flow_sensor.back_s = 720;
    scene.flow_sensor.fails_silently = _i % 2;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.wrong, 0);
    ck_assert_int_gt(tally.withdrawn, 0);
    ck_assert_int_gt(tally.right, 0);
}
END_TEST

START_TEST(rates_beside_a_steady_flow_stay_when_a_machine_starts)
{
    struct simulator_settings scene = with_flow(_i, 8);
    scene.next_machine = scene.machine;
    scene.machine.cycle_pa = 0;
    scene.machine_change_s = 360;
    scene.flow_sensor.breath_share_s = 0;
    struct oxygen_tally tally = oxygen_run(&scene, NULL, 0);
    ck_assert_int_eq(tally.withdrawn, 0);
    ck_assert_int_gt(tally.right, tally.phases / 2);
}
END_TEST

/* Of the phases from `from_s` on. */
struct sighting {
    struct oxygen_monitor *monitor;
    double from_s, machine_bpm;
    int in_use, at_machine_pace, flow_believed;
};

static void sight(const struct phase *phase, void *context)
{
    struct sighting *seen = context;
    if (phase->start_s < seen->from_s)
        return;
    struct oxygen_view view = oxygen_monitor_view(seen->monitor);
    seen->in_use += phase->state == THERAPY_IN_USE;
    seen->at_machine_pace += fabs(phase->rate_bpm - seen->machine_bpm) < 0.5;
    seen->flow_believed += view.flow_signal == FLOW_USABLE;
}

typedef void spoil_fn(struct block *block, size_t i, double time_s);

/* After setup, with each sample changed by `spoil`. */
static struct sighting run_spoilt(const struct simulator_settings *scene, spoil_fn *spoil,
                                  double from_s)
{
    struct simulator_settings short_scene = *scene;
    short_scene.days = oxygen_scene(0, 10, 4).days;
    struct tubing_memory memory = oxygen_run_setup(&short_scene);
    struct oxygen_settings settings = oxygen_settings_defaults();
    settings.has_flow = scene->flow_sensor.fitted;
    struct sighting seen = {.from_s = from_s, .machine_bpm = 60 / scene->machine.switch_s};
    AUTO(oxygen_monitor_free)
    struct oxygen_monitor *monitor = oxygen_monitor_new(&settings, scene->rate_hz, sight, &seen);
    seen.monitor = monitor;
    oxygen_monitor_recall(monitor, &memory);
    AUTO(source_close) struct source *source = oxygen_simulator_open(scene);
    struct block block;
    struct error error;
    while (source_read(source, &block, &error) == SOURCE_BLOCK) {
        for (size_t i = 0; i < block.count; i++)
            spoil(&block, i, block.start_s + (double)i / scene->rate_hz);
        oxygen_monitor_feed(monitor, &block);
    }
    seen.monitor = NULL;
    return seen;
}

enum {
    SPOILT_S = 240,
    LAG_SAMPLES = 25,
};

static void lag_flow(struct block *block, size_t i, double time_s)
{
    static float past[LAG_SAMPLES];
    static size_t count;
    float old = past[count % LAG_SAMPLES];
    past[count++ % LAG_SAMPLES] = block->samples[OXYGEN_FLOW][i];
    if (time_s > SPOILT_S)
        block->samples[OXYGEN_FLOW][i] = old;
}

static void loosen_wire(struct block *block, size_t i, double time_s)
{
    static struct random random = {1};
    static double level, smooth;
    level += 0.03 * (random_between(&random, -1, 1) - level);
    smooth += 0.04 * (level - smooth);
    if (time_s > SPOILT_S)
        block->samples[OXYGEN_FLOW][i] = (float)(2 + smooth);
}

static void reverse_flow(struct block *block, size_t i, double time_s)
{
    block->samples[OXYGEN_FLOW][i] *= time_s > SPOILT_S ? -1 : 1;
}

static spoil_fn *const FLOW_FAULTS[] = {lag_flow, loosen_wire, reverse_flow};

START_TEST(a_flow_sensor_that_goes_wrong_makes_no_patient_and_is_doubted)
{
    struct simulator_settings scene = with_flow(1, 15);
    scene.tubing_m = 0;
    scene.machine.variation_percent = 10;
    scene.stop_s = 2 * SPOILT_S;
    struct sighting seen = run_spoilt(&scene, FLOW_FAULTS[_i], scene.stop_s + 90);
    ck_assert_int_eq(seen.in_use, 0);
    ck_assert_int_eq(seen.flow_believed, 0);
}
END_TEST

static void add_smooth_breaths(struct block *block, size_t i, double time_s)
{
    block->samples[OXYGEN_PRESSURE][i] +=
        (float)(2 * sin(2 * M_PI * 14 / 60 * time_s + 0.3 * sin(time_s / 20)));
}

/* Sampled slowly, they cannot be told from a compressor's tone, and are taken out as one. */
START_TEST(breaths_as_smooth_as_a_sine_do_not_get_the_machines_pace)
{
    struct simulator_settings scene = oxygen_scene(_i, 20, 8);
    scene.wearing = WEARING_NEVER;
    scene.machine.shape = CYCLE_SWELL;
    scene.machine.jitter_percent = 1;
    scene.machine.variation_percent = 6;
    struct sighting seen = run_spoilt(&scene, add_smooth_breaths, 0);
    ck_assert_int_eq(seen.at_machine_pace, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_uneven_machine_is_no_patient_once_the_breathing_stops, 0, SHAPES);
    tcase_add_loop_test(tests, what_setup_learnt_of_an_uneven_machine_gives_rates_at_once, 0,
                        SEEDS);
    tcase_add_loop_test(tests, a_restless_machine_that_setup_learnt_is_no_patient, 0, SEEDS);
    tcase_add_loop_test(tests, a_known_uneven_machine_that_changes_its_pace_is_no_patient, 0,
                        SEEDS);
    tcase_add_loop_test(tests, the_flow_takes_out_any_ripple_on_long_tubing, 0, SHAPES);
    tcase_add_loop_test(tests, new_tubing_and_a_humidifier_are_followed, 0, SEEDS);
    tcase_add_loop_test(tests, breaths_that_reach_the_flow_sensor_are_not_cancelled, 0, SEEDS);
    tcase_add_loop_test(tests, a_ventilator_beside_a_concentrator_keeps_its_rate, 0, SEEDS);
    tcase_add_loop_test(tests, a_demand_valves_pulses_are_counted_and_not_taken_out, 0, SEEDS);
    tcase_add_loop_test(tests, the_pressure_alone_goes_on_when_the_flow_sensor_fails, 0, SEEDS);
    tcase_add_loop_test(tests, a_flow_sensor_that_comes_late_withdraws_the_machines_rates, 0,
                        SEEDS);
    tcase_add_loop_test(tests, rates_beside_a_steady_flow_stay_when_a_machine_starts, 0, SEEDS);
    tcase_add_loop_test(tests, a_flow_sensor_that_goes_wrong_makes_no_patient_and_is_doubted, 0,
                        COUNT_OF(FLOW_FAULTS));
    tcase_add_loop_test(tests, breaths_as_smooth_as_a_sine_do_not_get_the_machines_pace, 0, SEEDS);
}

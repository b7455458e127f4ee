#include <math.h>

#include "base/units.h"
#include "dsp/ventilator/ventilator.h"
#include "tests/support/infant_bench.h"
#include "tests/support/suite.h"

/* Check's assertions are too slow to make on every sample. */
#define require(condition) ((condition) ? (void)0 : ck_abort_msg("not so: " #condition))

static void run_efforts(struct infant_bench *bench, int count)
{
    for (uint64_t last = bench->infant.efforts + count; bench->infant.efforts < last;)
        infant_bench_step(bench);
}

static void assert_synchronised(struct infant_settings infant)
{
    struct infant_bench bench;
    infant_bench_init(&bench, infant, ventilator_defaults());
    run_efforts(&bench, 100);
    infant_bench_run_for(&bench, 0.2);
    const struct infant_score *score = &bench.score;
    ck_assert_int_ge(score->heard, 40);
    ck_assert_int_ge(score->triggers, 90);
    ck_assert_double_ge(score->prompt, 0.95 * score->heard);
    ck_assert_double_lt(score->false_triggers, 0.02 * score->triggers);
}

START_TEST(efforts_trigger_promptly_at_any_rate_and_leak)
{
    struct infant_settings infant = infant_defaults();
    for (int rate_bpm = 30; rate_bpm <= 80; rate_bpm += 10) {
        for (int leak_percent = 0; leak_percent <= 70; leak_percent += 14) {
            infant.rate_bpm = rate_bpm;
            infant.leak_percent = leak_percent;
            infant.seed++;
            assert_synchronised(infant);
        }
    }
}
END_TEST

START_TEST(other_lungs_and_sample_rates_do_as_well)
{
    static const double rates_hz[] = {100, 250, 500, 2000};
    struct random random = {1};
    for (int i = 0; i < 12; i++) {
        struct infant_settings infant = infant_defaults();
        infant.resistance_cmh2o_s_l = random_between(&random, 40, 100);
        infant.compliance_l_cmh2o = random_between(&random, 0.0005, 0.0013);
        infant.rate_bpm = random_between(&random, 30, 80);
        infant.leak_percent = random_between(&random, 0, 70);
        infant.rate_hz = rates_hz[i % COUNT_OF(rates_hz)];
        infant.seed = i;
        assert_synchronised(infant);
    }
}
END_TEST

START_TEST(a_threshold_on_raw_flow_works_only_without_a_leak)
{
    struct infant_settings infant = infant_defaults();
    infant.leak_percent = _i * 30;
    struct ventilator_settings settings = ventilator_defaults();
    settings.raw_flow = true;
    struct infant_bench bench;
    infant_bench_init(&bench, infant, settings);
    run_efforts(&bench, 100);
    double false_share = (double)bench.score.false_triggers / bench.score.triggers;
    ck_assert(_i == 0 ? false_share < 0.02 : false_share > 0.4);
}
END_TEST

START_TEST(a_sudden_change_of_leak_settles_within_three_breaths)
{
    struct random random = {2};
    for (int i = 0; i < 100; i++) {
        struct infant_settings infant = infant_defaults();
        infant.rate_bpm = random_between(&random, 30, 80);
        infant.leak_percent = i % 2 ? 70 : 0;
        infant.seed = i;
        struct infant_bench bench;
        infant_bench_init(&bench, infant, ventilator_defaults());
        infant_bench_run_for(&bench, random_between(&random, 4, 6));
        bench.infant.settings.leak_percent = 70 - infant.leak_percent;
        run_efforts(&bench, 3);
        struct infant_score before = bench.score;
        run_efforts(&bench, 6);
        ck_assert_int_eq(bench.score.false_triggers, before.false_triggers);
        ck_assert_int_ge(bench.score.triggers - before.triggers, 4);
        ck_assert_int_eq(bench.score.heard - bench.score.awaited - bench.score.prompt,
                         before.heard - before.awaited - before.prompt);
    }
}
END_TEST

static void change_settings(struct ventilator_settings *settings, struct random *random)
{
    settings->inspiration_s = random_between(random, 0.1, 1);
    settings->expiration_s = random_between(random, 0.5, 3);
    settings->threshold_l_min = random_between(random, 0.05, 5);
    settings->unsynchronised = random_bits(random) % 4 == 0;
}

/* Judged by the valve alone, on any flow, with settings that change at any moment. */
START_TEST(the_cycle_keeps_its_times_whatever_happens)
{
    struct random random = {_i};
    double step_s = 1 / random_between(&random, VENTILATOR_MIN_RATE_HZ, 1000);
    struct ventilator_settings settings = ventilator_defaults();
    settings.wait_s = random_between(&random, 0.2, 0.25);
    settings.learn_s = random_between(&random, 0.2, 0.25);
    struct ventilator ventilator;
    ventilator_init(&ventilator, &settings, 1 / step_s);
    const struct ventilator_settings *set = &ventilator.settings;
    double size_l_s = 0;
    int since = 0; /* samples since the valve moved */
    for (int i = 0; i < 120 / step_s; i++) {
        if (random_between(&random, 0, 1) < step_s)
            change_settings(&ventilator.settings, &random);
        if (random_between(&random, 0, 5) < step_s)
            size_l_s = random_bits(&random) % 2 ? pow(10, random_between(&random, -3, 3)) : 0;
        ventilator.trigger.manual_wanted |= random_between(&random, 0, 10) < step_s;
        bool was_on = ventilator_valve_on(&ventilator);
        ventilator_step(&ventilator, 1000, size_l_s * random_noise(&random));
        bool on = ventilator_valve_on(&ventilator);
        since++;
        if (on && !was_on)
            require(since * step_s >= set->wait_s + set->learn_s - 1e-6);
        if (on != was_on)
            since = 0;
        /* The valve stays as it is until the next sample. */
        double will_last_s = (since + 1) * step_s - 1e-6;
        require(will_last_s <= (on ? set->inspiration_s
                                   : fmax(set->expiration_s, set->wait_s + set->learn_s + step_s)));
    }
    ck_assert_int_gt(ventilator.breaths[BREATH_TRIGGERED], 0);
    ck_assert_int_gt(ventilator.breaths[BREATH_BACKUP], 0);
}
END_TEST

START_TEST(the_readings_are_those_of_the_circuit)
{
    struct infant_settings infant = infant_defaults();
    infant.leak_percent = 0;
    struct infant_bench bench;
    infant_bench_init(&bench, infant, ventilator_defaults());
    ck_assert_double_nan(bench.ventilator.rate_bpm);
    ck_assert_double_nan(bench.ventilator.last.pip_cmh2o);
    infant_bench_run_for(&bench, 30);
    ck_assert_double_eq_tol(bench.ventilator.rate_bpm, 50, 4);
    ck_assert_double_eq_tol(bench.ventilator.last.pip_cmh2o, 18, 0.3);
    ck_assert_double_eq_tol(bench.ventilator.last.peep_cmh2o, 5, 0.3);
    ck_assert_double_eq_tol(bench.ventilator.last.inspiration_s, 0.3, 1e-6);
}
END_TEST

START_TEST(unsynchronised_mode_ignores_efforts_and_takes_a_manual_breath)
{
    struct ventilator_settings settings = ventilator_defaults();
    settings.unsynchronised = true;
    settings.expiration_s = 1.7;
    struct infant_bench bench;
    infant_bench_init(&bench, infant_defaults(), settings);
    infant_bench_run_for(&bench, 20.5);
    ck_assert_int_eq(bench.ventilator.breaths[BREATH_TIMED], 10);
    ck_assert_double_eq_tol(bench.ventilator.rate_bpm, 30, 0.01);
    bench.ventilator.trigger.manual_wanted = true;
    infant_bench_run_for(&bench, 5);
    ck_assert_int_eq(bench.ventilator.breaths[BREATH_MANUAL], 1);
    ck_assert_int_eq(bench.ventilator.breaths[BREATH_TRIGGERED], 0);
}
END_TEST

static void assert_only_alarm(const struct infant_bench *bench, int raised)
{
    for (int alarm = 0; alarm < VENTILATOR_ALARMS; alarm++)
        ck_assert_int_eq(bench->ventilator.alarms[alarm], alarm == raised);
}

START_TEST(each_fault_raises_its_alarm_until_it_is_mended)
{
    struct infant_bench bench;
    infant_bench_init(&bench, infant_defaults(), ventilator_defaults());
    struct infant_settings *infant = &bench.infant.settings;
    const struct infant_settings sound = *infant;
    infant_bench_run_for(&bench, 20);
    assert_only_alarm(&bench, -1);

    infant->pip_cmh2o = _i == VENTILATOR_HIGH_PRESSURE ? 45 : sound.pip_cmh2o;
    infant->disconnected = _i == VENTILATOR_DISCONNECTED;
    infant->apnea = _i == VENTILATOR_NO_EFFORT;
    infant_bench_run_for(&bench, infant->apnea ? 16 : 4);
    assert_only_alarm(&bench, _i);
    if (infant->apnea)
        ck_assert_int_eq(bench.ventilator.breaths[BREATH_BACKUP], 6);
    if (_i == VENTILATOR_HIGH_PRESSURE) {
        ck_assert_double_lt(bench.ventilator.last.inspiration_s, 0.05);
        ck_assert_double_lt(bench.ventilator.last.pip_cmh2o, 33);
    }

    *infant = sound;
    infant_bench_run_for(&bench, 7);
    assert_only_alarm(&bench, -1);
}
END_TEST

START_TEST(no_breath_starts_into_a_high_pressure_or_goes_on_past_lost_samples)
{
    struct ventilator_settings settings = ventilator_defaults();
    struct ventilator ventilator;
    ventilator_init(&ventilator, &settings, 200);
    for (int i = 0; i < 2000; i++)
        require(!ventilator_step(&ventilator, 31 * PA_PER_CMH2O, 0).started);
    ck_assert_int_eq(ventilator_step(&ventilator, 0, 0).started, BREATH_BACKUP);
    ventilator_interrupt(&ventilator, 1);
    ck_assert(!ventilator_valve_on(&ventilator));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, efforts_trigger_promptly_at_any_rate_and_leak);
    tcase_add_test(tests, other_lungs_and_sample_rates_do_as_well);
    tcase_add_loop_test(tests, a_threshold_on_raw_flow_works_only_without_a_leak, 0, 3);
    tcase_add_test(tests, a_sudden_change_of_leak_settles_within_three_breaths);
    tcase_add_loop_test(tests, the_cycle_keeps_its_times_whatever_happens, 0, 10);
    tcase_add_test(tests, the_readings_are_those_of_the_circuit);
    tcase_add_test(tests, unsynchronised_mode_ignores_efforts_and_takes_a_manual_breath);
    tcase_add_loop_test(tests, each_fault_raises_its_alarm_until_it_is_mended, 0,
                        VENTILATOR_ALARMS);
    tcase_add_test(tests, no_breath_starts_into_a_high_pressure_or_goes_on_past_lost_samples);
}

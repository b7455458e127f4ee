#include <math.h>

#include "dsp/shutter/release.h"
#include "dsp/shutter/summary.h"
#include "tests/support/shutter_bench.h"
#include "tests/support/suite.h"

#define assert_within(value, truth, share) ck_assert_double_eq_tol(value, truth, (share) * (truth))

START_TEST(the_published_two_compartment_results_are_met)
{
    const struct published_lung *published = &published_lungs[_i];
    struct shutter_sim_settings sim = shutter_sim_defaults();
    sim.lung = published->lung;
    for (int rate_hz = 500; rate_hz <= 4000; rate_hz *= 2) {
        sim.rate_hz = rate_hz;
        struct shutter_trial trial = shutter_trial_of(&sim);
        assert_within(trial.resistance_peak_pa_s_l, published->by_peak_pa_s_l, 0.03);
        assert_within(trial.resistance_intercept_pa_s_l, published->by_intercept_pa_s_l, 0.03);
        assert_within(trial.compliance_l_pa, 0.0011, 0.03);
        assert_within(trial.central_pa_s_l, 170, 0.15);
        assert_within(trial.central_pa_s_l + trial.small_airways_pa_s_l,
                      published->by_intercept_pa_s_l, 0.03);
    }
}
END_TEST

START_TEST(the_pressure_may_be_that_inside_a_test_lung)
{
    static struct shutter_bench bench;
    struct shutter_sim_settings sim = shutter_sim_defaults();
    sim.lung.central_pa_s_l = 500;
    shutter_bench_init(&bench, &sim, shutter_settings_for(&sim));
    shutter_bench_run_for(&bench, true, PAUSE_S + sim.climb_s);
    for (bench.sim.closed = false; bench.block.start_s < 2.5;) {
        shutter_bench_read(&bench);
        for (size_t i = 0; i < bench.block.count; i++)
            bench.block.samples[SHUTTER_PRESSURE][i] = (float)bench.sim.central_pa;
        shutter_finder_feed(&bench.finder, &bench.block);
    }
    shutter_bench_finish(&bench);
    ck_assert_uint_eq(bench.count, 1);
    assert_within(bench.trials[0].resistance_intercept_pa_s_l, 500, 0.02);
    assert_within(bench.trials[0].compliance_l_pa, sim.lung.central_l_pa, 0.02);
}
END_TEST

START_TEST(any_lung_is_recovered_through_noise)
{
    struct random random = {_i};
    for (int i = 0; i < 60; i++) {
        struct shutter_sim_settings sim = noisy_lung(&random);
        if (_i > 0) {
            sim.tube_pa_s_l = shutter_reference_tube.resistance_pa_s_l;
            sim.tube_growth_pa_s2_l2 = shutter_reference_tube.growth_pa_s2_l2;
        }
        if (_i > 1) {
            sim.suction_pa_s2_l2 = shutter_reference_tube.suction_pa_s2_l2;
            sim.pressure_noise_pa = 1;
        }
        struct shutter_trial trial = shutter_trial_of(&sim);
        ck_assert_int_eq(trial.verdict, SHUTTER_ACCEPTED);
        assert_within(trial.resistance_intercept_pa_s_l, sim.lung.central_pa_s_l, 0.05);
        assert_within(trial.compliance_l_pa, sim.lung.central_l_pa, 0.1);
        ck_assert_double_lt(trial.small_airways_pa_s_l, 0.1 * sim.lung.central_pa_s_l);
    }
}
END_TEST

START_TEST(any_forced_trial_is_rejected)
{
    struct random random = {4};
    for (int i = 0; i < 60; i++) {
        struct shutter_sim_settings sim = noisy_lung(&random);
        sim.effort_pa = sim.recoil_pa * random_between(&random, 0.3, 1);
        sim.effort_s = random_between(&random, 0.15, 0.5);
        struct shutter_trial trial = shutter_trial_of(&sim);
        ck_assert_int_eq(trial.verdict, SHUTTER_EFFORT);
        ck_assert_double_nan(trial.resistance_intercept_pa_s_l);
    }
}
END_TEST

START_TEST(the_occlusion_must_last_a_fifth_of_a_second)
{
    struct random random = {5};
    for (int i = 0; i < 40; i++) {
        struct shutter_sim_settings sim = noisy_lung(&random);
        sim.climb_s =
            i % 2 ? random_between(&random, 0.05, 0.18) : random_between(&random, 0.22, 0.3);
        ck_assert_int_eq(shutter_trial_of(&sim).verdict,
                         i % 2 ? SHUTTER_TOO_SHORT : SHUTTER_ACCEPTED);
    }
}
END_TEST

START_TEST(the_pressure_limit_depends_on_the_person_and_the_setting)
{
    static const struct {
        double pressure_pa, opening_pa;
        bool child;
        enum shutter_verdict verdict;
    } cases[] = {
        {1600, 0, false, SHUTTER_ACCEPTED},    {1700, 0, false, SHUTTER_PRESSURE_HIGH},
        {2000, 2000, false, SHUTTER_ACCEPTED}, {2100, 1800, false, SHUTTER_PRESSURE_HIGH},
        {780, 0, true, SHUTTER_ACCEPTED},      {900, 0, true, SHUTTER_PRESSURE_HIGH},
        {900, 900, true, SHUTTER_ACCEPTED},    {200, 0, false, SHUTTER_PRESSURE_LOW},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct shutter_sim_settings sim = shutter_sim_defaults();
        sim.recoil_pa = cases[i].pressure_pa;
        struct shutter_settings settings = shutter_settings_for(&sim);
        settings.child = cases[i].child;
        settings.opening_pa = cases[i].opening_pa;
        ck_assert_int_eq(shutter_trial_with(&sim, settings, sim.climb_s).verdict, cases[i].verdict);
    }
}
END_TEST

START_TEST(a_tube_resistance_that_cannot_be_gives_no_number)
{
    struct shutter_sim_settings sim = shutter_sim_defaults();
    struct shutter_settings settings = {.tube.resistance_pa_s_l = 400};
    ck_assert_int_eq(shutter_trial_with(&sim, settings, sim.climb_s).verdict, SHUTTER_IMPLAUSIBLE);
}
END_TEST

enum flaw {
    REVERSED_WITH_OFFSET,
    LEAKING,
    CLIPPED,
    GAP_AFTER_OPENING,
    GAP_BEFORE_OPENING,
    FLAWS,
};

START_TEST(flaws_of_the_sensors_are_mended_or_named)
{
    static const enum shutter_verdict verdicts[FLAWS] = {
        SHUTTER_ACCEPTED, SHUTTER_LEAK, SHUTTER_CLIPPED, SHUTTER_INCOMPLETE, SHUTTER_INCOMPLETE};
    static struct shutter_bench bench;
    struct shutter_sim_settings sim = shutter_sim_defaults();
    shutter_bench_init(&bench, &sim, shutter_settings_for(&sim));
    struct block *block = &bench.block;
    for (int i = 0; i < 1000; i++) {
        bench.sim.closed = i < 500;
        shutter_bench_read(&bench);
        for (size_t s = 0; s < block->count; s++) {
            float *flow_l_s = &block->samples[SHUTTER_FLOW][s];
            *flow_l_s =
                _i == REVERSED_WITH_OFFSET ? 0.1F - *flow_l_s : *flow_l_s + 0.4F * (_i == LEAKING);
        }
        block->clipped = _i == CLIPPED && i == 510;
        block->gap_before = i == (_i == GAP_AFTER_OPENING    ? 530
                                  : _i == GAP_BEFORE_OPENING ? 450
                                                             : -1);
        shutter_finder_feed(&bench.finder, block);
    }
    shutter_bench_finish(&bench);
    ck_assert_uint_eq(bench.count, 1);
    ck_assert_int_eq(bench.trials[0].verdict, verdicts[_i]);
    if (_i == REVERSED_WITH_OFFSET)
        assert_within(bench.trials[0].resistance_intercept_pa_s_l, 200, 0.02);
}
END_TEST

START_TEST(trials_are_found_wherever_they_lie_and_only_the_accepted_are_averaged)
{
    static const double occlusions_s[] = {0.6, 0.1, 7, 0.6, 0.6};
    static const double rests_s[] = {0.35, 2, 9, 1, 0.3};
    static struct shutter_bench bench;
    struct shutter_sim_settings sim = shutter_sim_defaults();
    sim.climb_s = 0.1;
    sim.variation = 0.05;
    shutter_bench_init(&bench, &sim, shutter_settings_for(&sim));
    double opened_s[COUNT_OF(rests_s)];
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(rests_s); i++) {
        shutter_bench_run_for(&bench, true, PAUSE_S + occlusions_s[i]);
        opened_s[i] = bench.sim.samples / sim.rate_hz;
        sum += i == 1 ? 0 : 200 * bench.sim.narrowing;
        shutter_bench_run_for(&bench, false, rests_s[i]);
    }
    shutter_bench_finish(&bench);
    ck_assert_uint_eq(bench.count, COUNT_OF(rests_s));
    for (size_t i = 0; i < bench.count; i++)
        ck_assert_double_eq_tol(bench.trials[i].opened_s, opened_s[i], 0.003);
    struct shutter_test test = shutter_summarise(bench.trials, bench.count);
    ck_assert_int_eq(test.accepted, 4);
    ck_assert_int_eq(test.rejected, 1);
    assert_within(test.resistance_intercept_pa_s_l, sum / 4, 0.01);
    assert_within(test.resistance_intercept_sd_pa_s_l, 10, 0.8);
    ck_assert_double_nan(shutter_summarise(&bench.trials[1], 1).next_opening_pa);
}
END_TEST

START_TEST(noise_of_any_size_gives_no_result)
{
    static struct shutter_bench bench;
    struct random random = {6};
    struct shutter_sim_settings sim = shutter_sim_defaults();
    for (int i = 0; i < 300; i++) {
        sim.pressure_noise_pa = pow(10, random_between(&random, 1, 6));
        sim.flow_noise_l_s = pow(10, random_between(&random, -2, 2));
        sim.suction_pa_s2_l2 = i % 2 ? 17.4 : 0;
        sim.seed = i;
        shutter_bench_init(&bench, &sim, shutter_settings_for(&sim));
        for (int block = 0; block < 200; block++) {
            shutter_bench_run_for(&bench, false, 0.002);
            while (bench.count)
                ck_assert_int_ne(bench.trials[--bench.count].verdict, SHUTTER_ACCEPTED);
        }
        shutter_bench_finish(&bench);
    }
}
END_TEST

START_TEST(the_next_opening_pressure_follows_the_resistance)
{
    static const double cases[][2] = {{150, 900},  {300, 900},  {400, 1200}, {500, 1500},
                                      {750, 1500}, {900, 1800}, {1400, 2000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        ck_assert_double_eq(shutter_next_opening_pa(cases[i][0]), cases[i][1]);
}
END_TEST

START_TEST(each_rule_opens_the_shutter_when_it_should)
{
    /* The pressure climbs as recoil * sin(90 degrees * t / 0.6 s). */
    static const struct {
        enum shutter_rule rule;
        double recoil_pa, after_s;
    } cases[] = {
        {SHUTTER_AT_PRESSURE, 1000, 0.43}, {SHUTTER_AT_PLATEAU, 1000, 0.58},
        {SHUTTER_AFTER_HOLD, 1000, 0.37},  {SHUTTER_AT_PRESSURE, 700, 3.06},
        {SHUTTER_BY_HAND, 1000, 3.04},     {SHUTTER_BY_HAND, 3300, 0.2},
        {SHUTTER_AT_PLATEAU, 250, 3.16},
    };
    static struct shutter_bench bench;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct shutter_sim_settings sim = shutter_sim_defaults();
        sim.recoil_pa = cases[i].recoil_pa;
        sim.pressure_noise_pa = 5;
        sim.rate_hz = 500;
        shutter_sim_init(&bench.sim, &sim);
        bench.sim.closed = true;
        struct shutter_release release;
        shutter_release_init(&release, cases[i].rule, &(struct shutter_settings){.opening_pa = 900},
                             sim.rate_hz);
        do
            shutter_bench_read(&bench);
        while (!shutter_release_due(&release, bench.block.samples[0][0]) &&
               bench.block.start_s < 9);
        ck_assert_double_eq_tol(bench.block.start_s - PAUSE_S, cases[i].after_s, 0.03);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_published_two_compartment_results_are_met, 0,
                        COUNT_OF(published_lungs));
    /* A constant tube, the reference tube, and that with one sensor. */
    tcase_add_loop_test(tests, any_lung_is_recovered_through_noise, 0, 3);
    tcase_add_test(tests, the_pressure_may_be_that_inside_a_test_lung);
    tcase_add_test(tests, any_forced_trial_is_rejected);
    tcase_add_test(tests, the_occlusion_must_last_a_fifth_of_a_second);
    tcase_add_test(tests, the_pressure_limit_depends_on_the_person_and_the_setting);
    tcase_add_test(tests, a_tube_resistance_that_cannot_be_gives_no_number);
    tcase_add_loop_test(tests, flaws_of_the_sensors_are_mended_or_named, 0, FLAWS);
    tcase_add_test(tests, trials_are_found_wherever_they_lie_and_only_the_accepted_are_averaged);
    tcase_add_test(tests, noise_of_any_size_gives_no_result);
    tcase_add_test(tests, the_next_opening_pressure_follows_the_resistance);
    tcase_add_test(tests, each_rule_opens_the_shutter_when_it_should);
}

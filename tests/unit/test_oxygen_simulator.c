#include <math.h>

#include "base/civil.h"
#include "base/settings/oxygen.h"
#include "base/stats.h"
#include "sim/oxygen.h"
#include "sim/patient.h"
#include "tests/support/suite.h"

enum {
    RUN_S = 600,
    RATE_HZ = 25,
    SAMPLES = RUN_S * RATE_HZ,
};

struct run {
    double samples[SAMPLES]; /* NAN where lost */
    double flow_l_min[SAMPLES];
    struct oxygen_truth truth;
    int gaps;
    bool clipped;
};

static struct run run, other;

/* The patient alone, through a direct sensor. */
static struct simulator_settings quiet(void)
{
    struct simulator_settings settings = simulator_settings_defaults();
    settings.days = (double)RUN_S / DAY_S;
    settings.rate_hz = RATE_HZ;
    settings.wearing = WEARING_ALWAYS;
    settings.machine.cycle_pa = 0;
    settings.sensor.time_constant_s = 5;
    return settings;
}

static void simulate(struct run *into, const struct simulator_settings *settings)
{
    static struct block block;
    struct error error;
    AUTO(source_close) struct source *source = oxygen_simulator_open(settings);
    *into = (struct run){0};
    size_t next = 0;
    while (source_read(source, &block, &error) == SOURCE_BLOCK) {
        size_t first = (size_t)lround(block.start_s * RATE_HZ);
        ck_assert(block.gap_before ? first > next : first == next);
        while (next < first)
            into->samples[next++] = NAN;
        for (size_t i = 0; i < block.count; i++) {
            into->flow_l_min[next] =
                source->channels > OXYGEN_FLOW ? block.samples[OXYGEN_FLOW][i] : NAN;
            into->samples[next++] = block.samples[OXYGEN_PRESSURE][i];
        }
        into->gaps += block.gap_before;
        into->clipped |= block.clipped;
    }
    into->truth = oxygen_simulator_truth(source, 0, RUN_S);
}

static int climbs_per_run(double low_pa, double high_pa)
{
    int climbs = 0;
    bool low = false;
    for (size_t i = 0; i < SAMPLES; i++) {
        climbs += low && run.samples[i] > high_pa;
        low = run.samples[i] < low_pa || (low && run.samples[i] <= high_pa);
    }
    return climbs;
}

static double rms_difference(const double *a, const double *b, size_t count)
{
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += isnan(a[i] - b[i]) ? 1 : (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(squares / (double)count);
}

START_TEST(the_seed_decides_the_samples)
{
    struct simulator_settings settings = quiet();
    simulate(&run, &settings);
    simulate(&other, &settings);
    ck_assert_double_eq(rms_difference(run.samples, other.samples, SAMPLES), 0);
    settings.seed++;
    simulate(&other, &settings);
    ck_assert_double_gt(rms_difference(run.samples, other.samples, SAMPLES), 5);
}
END_TEST

START_TEST(the_signal_breathes_at_the_true_rate)
{
    const double rates_bpm[] = {4, 16, 60};
    struct simulator_settings settings = quiet();
    settings.patient.rate_bpm = rates_bpm[_i % 3];
    settings.pulse_dose = _i >= 3;
    simulate(&run, &settings);
    int breaths = settings.pulse_dose ? climbs_per_run(50, 150) : climbs_per_run(-2, 2);
    ck_assert_double_eq_tol(run.truth.rate_bpm / rates_bpm[_i % 3], 1, 0.06);
    ck_assert_double_eq_tol(breaths, run.truth.rate_bpm * RUN_S / 60, 2);
    ck_assert(run.truth.state == THERAPY_IN_USE && run.truth.disturbed_s == 0 && !run.clipped);
}
END_TEST

START_TEST(each_machine_repeats_after_two_switches_until_it_is_changed)
{
    struct simulator_settings settings = quiet();
    settings.wearing = WEARING_NEVER;
    settings.sensor.time_constant_s = 60;
    settings.machine =
        (struct machine_settings){.shape = _i, .switch_s = 3 + 4 * _i, .cycle_pa = 10};
    settings.machine_change_s = RUN_S / 2.0;
    settings.next_machine.flow_l_min = 0;
    simulate(&run, &settings);
    size_t lag = (size_t)(2 * settings.machine.switch_s * RATE_HZ);
    const double *before = run.samples + SAMPLES / 4;
    const double *after = before + SAMPLES / 2;
    ck_assert_double_eq_tol(stats_deviation(before, SAMPLES / 5), 9.3, 1);
    ck_assert_double_lt(rms_difference(before, before + lag, SAMPLES / 8), 1.5);
    ck_assert_double_gt(rms_difference(after, after + lag, SAMPLES / 8), 3);
    ck_assert(run.truth.state == THERAPY_IDLE && isnan(run.truth.rate_bpm));
}
END_TEST

START_TEST(each_disturbance_shows_in_the_signal_and_the_truth)
{
    const struct disturbance_settings kinds[] = {
        {.coughs_per_h = 30},   {.talks_per_h = 30}, {.knocks_per_h = 60}, {.kinks_per_h = 30},
        {.dropouts_per_h = 60}, {.bubbling_pa = 5},  {.apneas_per_h = 30},
    };
    struct simulator_settings settings = quiet();
    simulate(&other, &settings);
    settings.disturbances = kinds[_i];
    simulate(&run, &settings);
    ck_assert_double_gt(rms_difference(run.samples, other.samples, SAMPLES), 0.1);
    ck_assert_int_eq(run.truth.disturbed_s > 0, kinds[_i].bubbling_pa == 0);
    ck_assert_int_eq(run.gaps > 0, kinds[_i].dropouts_per_h > 0);
    ck_assert_int_eq(run.clipped, kinds[_i].kinks_per_h > 0);
}
END_TEST

START_TEST(a_usual_day_has_sixteen_hours_of_use_and_some_in_each_slot)
{
    static struct block block;
    struct error error;
    ck_assert(civil_use_zone("UTC", &error));
    struct simulator_settings settings = simulator_settings_defaults();
    settings.days = 1;
    settings.rate_hz = 10;
    AUTO(source_close) struct source *source = oxygen_simulator_open(&settings);
    double hours[THERAPY_STATES] = {0};
    double used_h[3] = {0};
    while (source_read(source, &block, &error) == SOURCE_BLOCK) {
        double block_h = (double)block.count / settings.rate_hz / HOUR_S;
        struct oxygen_truth truth =
            oxygen_simulator_truth(source, block.start_s, block.start_s + 1);
        hours[truth.state] += block_h;
        used_h[(int)(block.start_s / (8 * HOUR_S))] += truth.state == THERAPY_IN_USE ? block_h : 0;
    }
    ck_assert_double_eq_tol(hours[THERAPY_IN_USE], 16, 1);
    ck_assert(hours[THERAPY_OFF] > 5 && hours[THERAPY_IDLE] > 1);
    ck_assert(used_h[0] > 3 && used_h[1] > 3 && used_h[2] > 3);
}
END_TEST

START_TEST(days_vary_as_set_and_follow_each_other)
{
    static double rates_bpm[3000];
    struct simulated_patient_settings settings = patient_settings_defaults();
    struct simulated_patient patient;
    patient_init(&patient, &settings, 1, 0, 0);
    for (size_t day = 0; day < COUNT_OF(rates_bpm); day++)
        rates_bpm[day] = patient_rate_bpm(&patient, (double)day * DAY_S);
    double spread_bpm = stats_deviation(rates_bpm, COUNT_OF(rates_bpm));
    double step_bpm = rms_difference(rates_bpm, rates_bpm + 1, COUNT_OF(rates_bpm) - 1);
    ck_assert_double_eq_tol(100 * spread_bpm / settings.rate_bpm, 4.7, 0.3); /* with the hours' */
    ck_assert_double_eq_tol(1 - pow(step_bpm / spread_bpm, 2) / 2, 0.37, 0.06);
}
END_TEST

START_TEST(a_breath_gives_back_what_it_took)
{
    struct patient_breath breath = {.inspiration_s = 1.3, .duration_s = 4, .depth = 1};
    double volume = 0;
    for (int ms = 0; ms < 4000; ms++)
        volume += patient_flow(&breath, ms / 1000.0) / 1000;
    ck_assert_double_eq_tol(volume, 0, 1e-4);
}
END_TEST

START_TEST(the_flow_holds_the_ripple_and_little_of_the_breaths)
{
    struct simulator_settings settings = quiet();
    settings.flow_sensor.fitted = true;
    simulate(&other, &settings);
    settings.machine.cycle_pa = 7;
    simulate(&run, &settings);
    ck_assert_double_eq_tol(stats_mean(run.flow_l_min, SAMPLES), 2, 0.05);
    double ripple_l_min = stats_deviation(run.flow_l_min, SAMPLES);
    ck_assert_double_eq_tol(ripple_l_min, 0.04, 0.01);
    ck_assert_double_le(stats_deviation(other.flow_l_min, SAMPLES), ripple_l_min / 4);
}
END_TEST

START_TEST(a_lost_flow_sensor_leaves_the_pressure_as_it_was)
{
    struct simulator_settings settings = quiet();
    simulate(&other, &settings);
    settings.flow_sensor.fitted = true;
    settings.flow_sensor.fails_s = 100;
    settings.flow_sensor.back_s = 200;
    simulate(&run, &settings);
    ck_assert_double_eq(rms_difference(run.samples, other.samples, SAMPLES), 0);
    for (int second = 0; second < RUN_S; second++)
        ck_assert(!isnan(run.flow_l_min[second * RATE_HZ]) == (second < 100 || second >= 200));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_flow_holds_the_ripple_and_little_of_the_breaths);
    tcase_add_test(tests, a_lost_flow_sensor_leaves_the_pressure_as_it_was);
    tcase_add_test(tests, the_seed_decides_the_samples);
    tcase_add_loop_test(tests, the_signal_breathes_at_the_true_rate, 0, 6);
    tcase_add_loop_test(tests, each_machine_repeats_after_two_switches_until_it_is_changed, 0, 5);
    tcase_add_loop_test(tests, each_disturbance_shows_in_the_signal_and_the_truth, 0, 7);
    tcase_add_test(tests, a_usual_day_has_sixteen_hours_of_use_and_some_in_each_slot);
    tcase_add_test(tests, days_vary_as_set_and_follow_each_other);
    tcase_add_test(tests, a_breath_gives_back_what_it_took);
}

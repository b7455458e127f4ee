/* Rate, volume, leak and observed time, from every arrangement of sensors. */
#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "base/stats.h"
#include "base/units.h"
#include "dsp/pap/histogram.h"
#include "sim/pap.h"
#include "tests/support/pap_night.h"
#include "tests/support/suite.h"

START_TEST(every_arrangement_gives_the_same_breathing)
{
    static const double rates_hz[] = {10, 25, 33.3, 100};
    struct night night;
    night_init(&night, 1, 600);
    night.settings.inputs = _i % 4;
    night.settings.venturi_zero_pa = -40;
    night.therapy.mode = _i / 4 % 2;
    night.simulator.rate_hz = rates_hz[_i / 8];
    night.simulator.patient.breath_variation_percent = 0;
    night_run(&night);

    const struct pap_report *report = &night.nights[0];
    ck_assert_double_eq_tol(report->rate_bpm, 15, 0.4);
    ck_assert_double_eq_tol(report->mean_rate_bpm, 15, 0.3);
    /* The simulator's volume is for an inspiration of 1.5 s. */
    double inspiration_s = 4 * report->ie_ratio / (1 + report->ie_ratio);
    ck_assert_double_eq_tol(inspiration_s, 1.55, 0.15);
    ck_assert_double_eq_tol(report->tidal_volume_l, 0.465, 0.03);
    ck_assert_int_eq(night.found.count, 0);
    if (night.settings.inputs == PAP_PATIENT_FLOW) {
        ck_assert_double_nan(report->leak_l_s);
        ck_assert_double_nan(report->unusual_leak_s);
        return;
    }
    ck_assert_double_eq_tol(report->leak_coefficient / PAP_SIMULATED_BETA, 1, 0.01);
    ck_assert_double_eq(report->unusual_leak_s, 0);
    if (night.therapy.mode == PAP_CPAP) {
        ck_assert_double_eq_tol(report->pressure_cmh2o, 10, 0.05);
        ck_assert_double_eq_tol(report->leak_l_s, PAP_SIMULATED_BETA * sqrt(10 * PA_PER_CMH2O),
                                0.005);
    }
}
END_TEST

START_TEST(every_phase_has_the_rate_the_first_and_last_too)
{
    static const double rates_bpm[] = {8, 12, 20, 30, 45};
    struct night night;
    night_init(&night, 2, 120);
    night.simulator.patient.rate_bpm = rates_bpm[_i];
    night.simulator.patient.breath_variation_percent = 0;
    night_run(&night);

    ck_assert_int_eq(night.phase_count, 4);
    for (int i = 0; i < night.phase_count; i++) {
        ck_assert_double_eq(night.phases[i].start_s, 30 * i);
        ck_assert_int_eq(night.phases[i].state, THERAPY_IN_USE);
        ck_assert_double_eq_tol(night.phases[i].rate_bpm, rates_bpm[_i], 0.6);
    }
}
END_TEST

START_TEST(ambient_pressure_is_learnt_while_idle)
{
    struct night night;
    night_init(&night, 3, 900);
    night.settings.inputs = PAP_VENTURI;
    night.without_ambient = true;
    night.therapy.bedtime_h = 60.0 / HOUR_S;
    night_run(&night);

    ck_assert_int_eq(night.phases[0].state, THERAPY_OFF);
    ck_assert_double_eq_tol(night.nights[0].start_s, 60, 6);
    ck_assert_double_eq_tol(night.nights[0].pressure_cmh2o, 10, 0.1);
}
END_TEST

START_TEST(unknown_ambient_pressure_is_not_guessed)
{
    struct night night;
    night_init(&night, 3, 300);
    night.settings.inputs = PAP_VENTURI;
    night.without_ambient = true;
    night_run(&night);

    ck_assert_int_eq(night.phases[5].state, THERAPY_UNUSABLE);
    ck_assert_int_eq(night.phases[5].reason, REASON_UNKNOWN_PRESSURE);
    ck_assert_double_eq(night.nights[0].observed_s, 0);
    ck_assert_double_nan(night.nights[0].rate_bpm);
}
END_TEST

static bool stick(double time_s, float *values)
{
    if (time_s >= 300)
        values[0] = 0.4F;
    return true;
}

START_TEST(a_stuck_flow_sensor_is_named_and_is_no_apnea)
{
    struct night night;
    night_init(&night, 3, 600);
    night.meddle = stick;
    night_run(&night);

    ck_assert_int_eq(night.phases[15].state, THERAPY_UNUSABLE);
    ck_assert_int_eq(night.phases[15].reason, REASON_STUCK);
    ck_assert_int_eq(night.found.count, 0);
    ck_assert_double_eq_tol(night.nights[0].observed_s, 295, 10);
}
END_TEST

START_TEST(a_slipped_seal_is_timed_and_is_no_event)
{
    struct night night;
    night_init(&night, _i + 1, HOUR_S);
    night.therapy.night_h = 1;
    night.therapy.mode = _i % 2;
    night.therapy.slipped_seal_s = 240;
    night_run(&night);

    ck_assert_int_eq(night.found.count, 0);
    ck_assert_double_eq_tol(night.intervals[0].unusual_leak_s, 240, 10);
    ck_assert_double_eq(night.intervals[1].unusual_leak_s, 0);
}
END_TEST

static int32_t night_ends_at_50_min(void *context, double time_s)
{
    (void)context;
    return time_s >= 50 * MINUTE_S;
}

START_TEST(intervals_and_nights_share_out_the_same_time_and_events)
{
    struct night night;
    night_init(&night, 4, 90 * MINUTE_S);
    night.therapy.apneas_per_h = night.therapy.hypopneas_per_h = 25;
    night.night_of = night_ends_at_50_min;
    night_run(&night);

    ck_assert_int_eq(night.interval_count, 5);
    ck_assert_int_eq(night.night_count, 2);
    ck_assert_double_eq(night.nights[0].end_s, 50 * MINUTE_S);
    double observed_s = 0;
    int events = 0;
    for (int i = 0; i < night.interval_count; i++) {
        const struct pap_report *interval = &night.intervals[i];
        ck_assert_double_eq(interval->start_s, i * 20 * MINUTE_S);
        ck_assert_double_le(interval->observed_s, interval->end_s - interval->start_s + 1e-6);
        observed_s += interval->observed_s;
        events += interval->apneas + interval->hypopneas;
    }
    ck_assert_double_eq_tol(observed_s, night.nights[0].observed_s + night.nights[1].observed_s, 1);
    ck_assert_int_eq(events, night.found.count);
}
END_TEST

static struct random wild;

static bool go_wild(double time_s, float *values)
{
    if (time_s < 200 && random_between(&wild, 0, 1) < 0.2)
        values[random_bits(&wild) % 3] =
            (float)(random_noise(&wild) * pow(10, random_between(&wild, -3, 37)));
    return true;
}

START_TEST(wild_samples_leave_no_lasting_harm)
{
    struct night night;
    night_init(&night, 5, 900);
    night.settings.inputs = _i % 4;
    night.settings.report_interval_min = 5;
    night.meddle = go_wild;
    wild.state = (uint64_t)_i;
    night_run(&night);

    const struct pap_report *first = &night.intervals[0];
    ck_assert(!isinf(first->rate_bpm + first->tidal_volume_l + first->ie_ratio + first->leak_l_s));
    ck_assert_double_eq_tol(night.intervals[2].rate_bpm, 15, 1);
    ck_assert_double_gt(night.intervals[2].observed_s, 290);
}
END_TEST

START_TEST(the_histogram_gives_the_median_within_a_bin)
{
    struct random random = {(uint64_t)_i};
    struct pap_histogram histogram;
    pap_histogram_init(&histogram, 10);
    ck_assert_double_nan(pap_histogram_median(&histogram));

    double values[501];
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        values[i] = 3 * exp(random_normal(&random)) - 1;
        pap_histogram_add(&histogram, values[i], 1);
    }
    ck_assert_double_eq_tol(pap_histogram_median(&histogram),
                            stats_median(values, COUNT_OF(values)), 10.0 / PAP_HISTOGRAM_BINS);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_arrangement_gives_the_same_breathing, 0, 32);
    tcase_add_loop_test(tests, every_phase_has_the_rate_the_first_and_last_too, 0, 5);
    tcase_add_test(tests, ambient_pressure_is_learnt_while_idle);
    tcase_add_test(tests, unknown_ambient_pressure_is_not_guessed);
    tcase_add_test(tests, a_stuck_flow_sensor_is_named_and_is_no_apnea);
    tcase_add_loop_test(tests, a_slipped_seal_is_timed_and_is_no_event, 0, 4);
    tcase_add_test(tests, intervals_and_nights_share_out_the_same_time_and_events);
    tcase_add_loop_test(tests, wild_samples_leave_no_lasting_harm, 0, 8);
    tcase_add_loop_test(tests, the_histogram_gives_the_median_within_a_bin, 0, 5);
}

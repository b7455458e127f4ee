/* Apneas and hypopneas, and everything that must not be taken for one. */
#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "tests/support/pap_night.h"
#include "tests/support/suite.h"

static bool during(double time_s, double start_s, double length_s)
{
    return time_s >= start_s && time_s < start_s + length_s;
}

static const struct {
    double apneas_per_h, hypopneas_per_h;
} severities[] = {{2, 3}, {5, 10}, {0, 30}, {30, 0}, {30, 30}, {0, 60}, {60, 0}};

START_TEST(known_events_are_found_up_to_an_ahi_of_60)
{
    struct night night;
    night_init(&night, _i + 1, HOUR_S);
    night.therapy.night_h = 1;
    night.therapy.mode = _i % 2;
    night.therapy.apneas_per_h = severities[_i / 2].apneas_per_h;
    night.therapy.hypopneas_per_h = severities[_i / 2].hypopneas_per_h;
    night.therapy.slipped_seal_s = 600;
    night.settings.inputs = PAP_VENTURI;
    night_run(&night);

    double ahi = night.therapy.apneas_per_h + night.therapy.hypopneas_per_h;
    ck_assert_double_gt(night.truth.count, ahi / 2);
    int missed = night.truth.count - night_matches(&night.truth, &night.found);
    int extra = night.found.count - night_matches(&night.found, &night.truth);
    /* Breaths vary, so a few hypopneas stray over either limit. */
    ck_assert_int_le(missed, 2 + night.truth.count / 20);
    ck_assert_int_le(extra, 1 + night.truth.count / 20);
    ck_assert_int_le(night.found.count, night.truth.count);
    ck_assert_int_eq(night.nights[0].apneas + night.nights[0].hypopneas, night.found.count);
    ck_assert_double_gt(night.nights[0].observed_s, HOUR_S - 20);
}
END_TEST

/* Patient flow, scaled during one stretch. */
static double scaled_s, scale;

static bool scale_flow(double time_s, float *values)
{
    if (during(time_s, 300, scaled_s))
        values[0] *= (float)scale;
    return true;
}

static const struct {
    double scale, length_s;
    int apneas, hypopneas;
    double unobserved_s;
} stretches[] = {
    {0, 6, 0, 0, 0},     /* a pause */
    {0, 12, 1, 0, 0},    /* an apnea is observed time */
    {0, 80, 1, 0, 0},    /* however long */
    {0, 120, 0, 0, 120}, /* a mask put aside */
    {0.15, 30, 1, 0, 0}, {0.35, 30, 0, 1, 0},  {0.35, 5, 0, 0, 0},
    {0.65, 30, 0, 0, 0}, {0.35, 600, 0, 0, 0}, /* a new level */
};

START_TEST(depth_and_length_decide_the_kind)
{
    struct night night;
    night_init(&night, 1, 1200);
    night.settings.inputs = PAP_PATIENT_FLOW;
    night.meddle = scale_flow;
    scale = stretches[_i].scale;
    scaled_s = stretches[_i].length_s;
    night_run(&night);

    ck_assert_int_eq(night.nights[0].apneas, stretches[_i].apneas);
    ck_assert_int_eq(night.nights[0].hypopneas, stretches[_i].hypopneas);
    ck_assert_double_eq_tol(night.nights[0].observed_s, 1200 - stretches[_i].unobserved_s, 15);
    for (int i = 0; i < night.found.count; i++) {
        ck_assert_double_eq_tol(night.found.items[i].start_s, 300, 4);
        ck_assert_double_eq_tol(night.found.items[i].end_s, 300 + scaled_s, 4);
    }
}
END_TEST

static bool breathe_lightly_in_noise(double time_s, float *values)
{
    struct random random = {(uint64_t)(1000 * time_s)};
    double depth = during(time_s, 300, 30) ? 0.42 : 1;
    values[0] = (float)(0.2 * depth * sin(M_PI / 2 * time_s) + 0.015 * random_noise(&random));
    return true;
}

START_TEST(noise_hides_no_hypopnea)
{
    struct night night;
    night_init(&night, 1, 600);
    night.settings.inputs = PAP_PATIENT_FLOW;
    night.meddle = breathe_lightly_in_noise;
    night_run(&night);
    ck_assert_int_eq(night.nights[0].hypopneas, 1);
    ck_assert_double_gt(night.found.items[0].end_s - night.found.items[0].start_s, 24);
}
END_TEST

static bool fade_into_apnea(double time_s, float *values)
{
    values[0] *= during(time_s, 320, 20) ? 0 : during(time_s, 300, 60) ? 0.35F : 1;
    return true;
}

START_TEST(an_apnea_inside_a_hypopnea_counts_once)
{
    struct night night;
    night_init(&night, 1, 600);
    night.settings.inputs = PAP_PATIENT_FLOW;
    night.meddle = fade_into_apnea;
    night_run(&night);
    ck_assert_int_eq(night.nights[0].apneas, 1);
    ck_assert_int_eq(night.nights[0].hypopneas, 0);
}
END_TEST

static bool hover_near_the_limit(double time_s, float *values)
{
    values[0] *= during(time_s, 324, 8) ? 0.6F : during(time_s, 300, 56) ? 0.35F : 1;
    return true;
}

START_TEST(a_hypopnea_with_no_recovery_counts_once)
{
    struct night night;
    night_init(&night, 1, 600);
    night.settings.inputs = PAP_PATIENT_FLOW;
    night.simulator.patient.breath_variation_percent = 0;
    night.meddle = hover_near_the_limit;
    night_run(&night);
    ck_assert_int_eq(night.nights[0].hypopneas, 1);
}
END_TEST

START_TEST(a_mask_break_is_no_apnea_and_is_not_observed)
{
    static const double breaks_s[] = {30, 120, 300};
    struct night night;
    night_init(&night, _i + 1, 1200);
    night.therapy.night_h = 1200.0 / HOUR_S;
    night.therapy.mode = _i % 2;
    night.therapy.mask_break_s = breaks_s[_i / 2 % 3];
    night.settings.inputs = _i < 6 ? PAP_TOTAL_FLOW : PAP_VENTURI;
    night_run(&night);

    ck_assert_int_eq(night.found.count, 0);
    ck_assert_double_eq_tol(night.nights[0].observed_s, 1200 - night.therapy.mask_break_s - 15, 20);
    ck_assert_int_eq(night.phases[20].state, THERAPY_IDLE);
}
END_TEST

static bool stop_blower(double time_s, float *values)
{
    /* The mask comes off, and the device notices 15 s later. */
    if (during(time_s, 300, 60))
        values[0] = during(time_s, 315, 1) ? 0.5F : 0;
    if (during(time_s, 315, 45))
        values[1] = 0;
    return true;
}

START_TEST(stillness_that_ends_with_the_blower_is_no_apnea)
{
    struct night night;
    night_init(&night, 1, 600);
    night.settings.inputs = PAP_PATIENT_FLOW;
    night.meddle = stop_blower;
    night_run(&night);
    ck_assert_int_eq(night.found.count, 0);
    ck_assert_int_eq(night.phases[11].state, THERAPY_OFF);
}
END_TEST

static bool lose_a_minute(double time_s,
                          float *values) /* NOLINT(readability-non-const-parameter) */
{
    (void)values;
    return !during(time_s, 300, 60);
}

START_TEST(a_gap_is_no_apnea_and_is_not_closed_up)
{
    struct night night;
    night_init(&night, 1, 600);
    night.meddle = lose_a_minute;
    night_run(&night);

    ck_assert_int_eq(night.found.count, 0);
    ck_assert_int_eq(night.phase_count, 20);
    ck_assert_int_eq(night.phases[10].state, THERAPY_UNUSABLE);
    ck_assert_int_eq(night.phases[11].state, THERAPY_UNUSABLE);
    ck_assert_double_eq_tol(night.phases[12].rate_bpm, 15, 2);
    ck_assert_double_eq_tol(night.nights[0].observed_s, 530, 10);
}
END_TEST

static bool lose_samples_in_an_apnea(double time_s, float *values)
{
    if (during(time_s, 300, 15))
        values[0] = 0;
    return lround(time_s * 25) % 50 != 7;
}

START_TEST(single_lost_samples_hide_no_event)
{
    struct night night;
    night_init(&night, 1, 600);
    night.settings.inputs = PAP_PATIENT_FLOW;
    night.meddle = lose_samples_in_an_apnea;
    night_run(&night);
    ck_assert_int_eq(night.nights[0].apneas, 1);
    ck_assert_int_eq(night.phases[10].reason, REASON_APNEA);
    ck_assert_int_eq(night.phases[10].state, THERAPY_IN_USE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, known_events_are_found_up_to_an_ahi_of_60, 0,
                        2 * COUNT_OF(severities));
    tcase_add_loop_test(tests, depth_and_length_decide_the_kind, 0, COUNT_OF(stretches));
    tcase_add_test(tests, noise_hides_no_hypopnea);
    tcase_add_test(tests, an_apnea_inside_a_hypopnea_counts_once);
    tcase_add_test(tests, a_hypopnea_with_no_recovery_counts_once);
    tcase_add_loop_test(tests, a_mask_break_is_no_apnea_and_is_not_observed, 0, 12);
    tcase_add_test(tests, stillness_that_ends_with_the_blower_is_no_apnea);
    tcase_add_test(tests, a_gap_is_no_apnea_and_is_not_closed_up);
    tcase_add_test(tests, single_lost_samples_hide_no_event);
}

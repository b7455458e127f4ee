#include <math.h>

#include "dsp/belts/fit.h"
#include "tests/support/belts_body.h"
#include "tests/support/suite.h"

static void feed(void *fit, const struct block *block)
{
    belts_fit_feed(fit, block);
}

static double true_ratio(void)
{
    struct belts_coefficients truth = belts_simulator_truth(POSTURE_BACK);
    return truth.k_thorax / truth.k_abdomen;
}

static struct belts_fit *fit_of(const struct belts_body *body, enum belts_method method)
{
    struct belts_settings settings = belts_settings_defaults();
    settings.ratio = true_ratio();
    const struct belts_fit_request request = {method, body->belts.tidal_volume_l,
                                              body->simulator.rate_hz, .has_posture = true};
    struct belts_fit *fit = belts_fit_new(&settings, &request);
    belts_body_feed(body, feed, fit);
    belts_fit_finish(fit);
    return fit;
}

static struct belts_fit_result assert_recovered(const struct belts_fit *fit, enum posture posture,
                                                enum belts_method method)
{
    struct belts_fit_result result;
    struct error error;
    ck_assert_msg(belts_fit_solve(fit, posture, &result, &error), "%s", error.text);
    struct belts_coefficients truth = belts_simulator_truth(posture);
    ck_assert_int_eq(result.coefficients.method, method);
    ck_assert_double_eq_tol(result.coefficients.k_abdomen / truth.k_abdomen, 1, 0.02);
    ck_assert_double_eq_tol(result.coefficients.k_thorax / truth.k_thorax, 1, 0.02);
    return result;
}

static void assert_refused(const struct belts_body *body, enum belts_method method, const char *why)
{
    AUTO(belts_fit_free) struct belts_fit *fit = fit_of(body, method);
    struct belts_fit_result result;
    struct error error;
    ck_assert(!belts_fit_solve(fit, POSTURE_BACK, &result, &error));
    assert_contains(error.text, why);
}

static void reverse_and_offset_flow(struct block *block, double rate_hz)
{
    (void)rate_hz;
    for (size_t i = 0; i < block->count; i++)
        block->samples[BELTS_FLOW][i] = 0.03F - block->samples[BELTS_FLOW][i];
}

static void unrelated_flow(struct block *block, double rate_hz)
{
    for (size_t i = 0; i < block->count; i++)
        block->samples[BELTS_FLOW][i] = (float)sin(block->start_s + (double)i / rate_hz);
}

static void unplug_abdomen(struct block *block, double rate_hz)
{
    (void)rate_hz;
    memset(block->samples[BELTS_ABDOMEN], 0, sizeof block->samples[0]);
}

START_TEST(least_squares_recovers_each_posture)
{
    struct belts_body body = belts_body_new(_i, POSTURES * 90);
    body.belts.turn_s = 90;
    body.belts.noise_percent = 1;
    body.spoil = _i % 2 ? reverse_and_offset_flow : NULL;
    AUTO(belts_fit_free) struct belts_fit *fit = fit_of(&body, BELTS_LEAST_SQUARES);
    for (enum posture posture = 0; posture < POSTURES; posture++)
        ck_assert_int_eq(assert_recovered(fit, posture, BELTS_LEAST_SQUARES).flow_reversed, _i % 2);
}
END_TEST

START_TEST(belts_that_move_alike_fall_back_to_the_ratio)
{
    struct belts_body body = belts_body_new(_i, 300);
    body.belts.mix_percent = 0;
    body.belts.noise_percent = 2 * _i;
    AUTO(belts_fit_free) struct belts_fit *fit = fit_of(&body, BELTS_LEAST_SQUARES);
    ck_assert(assert_recovered(fit, POSTURE_BACK, BELTS_RATIO).too_alike);
    ck_assert(!belts_fit_saw(fit, POSTURE_LEFT));
}
END_TEST

START_TEST(a_fixed_ratio_recovers_the_gain)
{
    struct belts_body body = belts_body_new(_i, 60);
    body.simulator.patient.breath_variation_percent = 0;
    AUTO(belts_fit_free) struct belts_fit *fit = fit_of(&body, _i);
    ck_assert(!assert_recovered(fit, POSTURE_BACK, _i).too_alike);
}
END_TEST

START_TEST(a_useless_recording_is_refused_with_advice)
{
    struct belts_body body = belts_body_new(1, 15);
    assert_refused(&body, BELTS_LEAST_SQUARES, "too short");
    assert_refused(&body, BELTS_KNOWN_VOLUME, "at least 30 s");
    body = belts_body_new(1, 60);
    body.spoil = unrelated_flow;
    assert_refused(&body, BELTS_LEAST_SQUARES, "do not follow the flow");
    body.spoil = unplug_abdomen;
    assert_refused(&body, BELTS_RATIO, "abdomen belt does not move");
}
END_TEST

START_TEST(a_chamber_displaces_a_cone)
{
    ck_assert_double_eq_tol(belts_chamber_volume_l(100, 30), 0.31416, 1e-5);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, least_squares_recovers_each_posture, 0, 6);
    tcase_add_loop_test(tests, belts_that_move_alike_fall_back_to_the_ratio, 0, 4);
    tcase_add_loop_test(tests, a_fixed_ratio_recovers_the_gain, BELTS_RATIO,
                        BELTS_KNOWN_VOLUME + 1);
    tcase_add_test(tests, a_useless_recording_is_refused_with_advice);
    tcase_add_test(tests, a_chamber_displaces_a_cone);
}

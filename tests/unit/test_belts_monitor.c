#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "dsp/belts/overtones.h"
#include "dsp/belts/summary.h"
#include "tests/support/belts_body.h"
#include "tests/support/suite.h"

enum {
    DURATION_S = 120,
    PHASES = DURATION_S / BELTS_PHASE_S,
    TICKS = DURATION_S * BELTS_TICK_HZ,
};

struct seen {
    struct belts_monitor *monitor;
    double rate_hz;
    struct belts_phase phases[PHASES];
    size_t count, waves;
    double true_flow[TICKS]; /* when the sample rate is a multiple of the tick's */
    double flow_error, flow_power;
    struct belts_summary summary;
};

static void on_phase(const struct belts_phase *phase, void *context)
{
    struct seen *seen = context;
    ck_assert_uint_lt(seen->count, PHASES);
    ck_assert_double_eq(phase->phase.start_s, (double)seen->count * BELTS_PHASE_S);
    ck_assert_int_eq(!isnan(phase->phase.rate_bpm), !phase->phase.reason);
    seen->phases[seen->count++] = *phase;
}

static void on_wave(const struct belts_wave *wave, void *context)
{
    struct seen *seen = context;
    seen->waves++;
    double truth = seen->true_flow[lround(wave->time_s * BELTS_TICK_HZ)];
    if (!isnan(wave->flow)) {
        seen->flow_error += (wave->flow - truth) * (wave->flow - truth);
        seen->flow_power += truth * truth;
    }
}

static void feed(void *context, const struct block *block)
{
    struct seen *seen = context;
    for (size_t i = 0; i < block->count; i++) {
        double tick = (block->start_s + (double)i / seen->rate_hz) * BELTS_TICK_HZ;
        if (fabs(tick - round(tick)) < 1e-6)
            seen->true_flow[lround(tick)] = block->samples[BELTS_FLOW][i];
    }
    belts_monitor_feed(seen->monitor, block);
}

/* Calibrated in every posture but the right side. The caller frees the result. */
static struct seen *watch(const struct belts_body *body)
{
    struct belts_settings settings = belts_settings_defaults();
    struct belts_calibration calibration = {0};
    for (enum posture posture = 0; posture < POSTURE_RIGHT; posture++)
        calibration.postures[posture] = belts_simulator_truth(posture);
    struct seen *seen = memory_new(1, sizeof *seen);
    seen->rate_hz = body->simulator.rate_hz;
    seen->monitor = belts_monitor_new(&settings, &calibration, seen->rate_hz, true,
                                      (struct belts_listener){on_phase, on_wave, seen});
    belts_body_feed(body, feed, seen);
    belts_monitor_finish(seen->monitor);
    belts_monitor_free(seen->monitor);
    ck_assert_uint_eq(seen->count, PHASES);
    seen->summary = belts_summarise(seen->phases, seen->count);
    return seen;
}

START_TEST(heart_rate_and_flow_are_right_from_45_to_180)
{
    struct belts_body body = belts_body_new(_i, DURATION_S);
    body.belts.heart_rate_bpm = 45 + 9 * _i;
    AUTO(free) struct seen *seen = watch(&body);
    ck_assert_double_eq_tol(seen->summary.heart_rate_bpm, body.belts.heart_rate_bpm, 3);
    ck_assert_double_lt(sqrt(seen->flow_error / seen->flow_power), 0.1);
    ck_assert_double_eq_tol(seen->summary.tidal_volume_l, 0.5, 0.05);
    ck_assert_uint_ge(seen->waves, TICKS - BELTS_TICK_HZ / 2);
}
END_TEST

START_TEST(breathing_alone_has_its_rate_and_no_heart_rate)
{
    static const double rates_bpm[] = {4, 6, 10, 15, 20, 30, 45, 60};
    struct belts_body body = belts_body_new(_i, DURATION_S);
    double rate_bpm = body.simulator.patient.rate_bpm = rates_bpm[_i / 2];
    body.simulator.patient.breath_variation_percent = _i % 2 ? 6 : 0;
    body.belts.heartbeat_percent = 0;
    AUTO(free) struct seen *seen = watch(&body);
    ck_assert_double_eq_tol(seen->summary.rate_bpm / rate_bpm, 1, _i % 2 ? 0.08 : 0.01);
    ck_assert_uint_eq(seen->summary.with_heart_rate, 0);
}
END_TEST

static void add_mains_hum(struct block *block, double rate_hz)
{
    for (size_t i = 0; i < block->count && rate_hz > 100; i++)
        block->samples[BELTS_THORAX][i] +=
            (float)(20 * sin(2 * M_PI * 48.5 * (block->start_s + (double)i / rate_hz)));
}

START_TEST(any_sample_rate_will_do)
{
    static const double rates_hz[] = {10, 25, 31.7, 128, 1000, 2000};
    struct belts_body body = belts_body_new(1, DURATION_S);
    body.simulator.rate_hz = rates_hz[_i];
    body.spoil = add_mains_hum;
    AUTO(free) struct seen *seen = watch(&body);
    ck_assert_double_eq_tol(seen->summary.rate_bpm, 15, 1);
    ck_assert_double_eq_tol(seen->summary.heart_rate_bpm, 72, 3);
}
END_TEST

static void set_belts(struct block *block, size_t i, double volume_l)
{
    block->samples[BELTS_THORAX][i] = block->samples[BELTS_ABDOMEN][i] = (float)(100 * volume_l);
}

/* Breathing as steady as a machine's, and a heart that is nearly or quite in step with it. */
static const struct steady_body {
    double breath_bpm, heart_bpm;
    double harmonics_l[4];
} steady_bodies[] = {
    {15, 90, {0.25, 0.04}},
    {15, 75, {0.25, 0.06, 0.025}},
    {10, 60, {0.25, 0.06, 0.025, 0.01}},
    {10, 80, {0.25, 0.06, 0.025, 0.01}},
    {24, 50, {0.25, 0.06, 0.025}},
    {40, 75, {0.25}},
};
static const struct steady_body *steady_body;
static double beat_l;

static void breathe_steadily(struct block *block, double rate_hz)
{
    for (size_t i = 0; i < block->count; i++) {
        double angle_per_bpm = 2 * M_PI / 60 * (block->start_s + (double)i / rate_hz);
        double volume_l = beat_l * sin(steady_body->heart_bpm * angle_per_bpm);
        for (int n = 1; n <= (int)COUNT_OF(steady_body->harmonics_l); n++)
            volume_l +=
                steady_body->harmonics_l[n - 1] * sin(n * steady_body->breath_bpm * angle_per_bpm);
        set_belts(block, i, volume_l);
    }
}

START_TEST(a_heart_in_step_is_told_from_the_harmonics)
{
    struct belts_body body = belts_body_new(1, DURATION_S);
    body.spoil = breathe_steadily;
    steady_body = &steady_bodies[_i];
    beat_l = 0.005;
    AUTO(free) struct seen *beating = watch(&body);
    ck_assert_double_eq_tol(beating->summary.heart_rate_bpm, steady_body->heart_bpm, 1);
    beat_l = 0;
    AUTO(free) struct seen *still = watch(&body);
    ck_assert_uint_eq(still->summary.with_heart_rate, 0);
}
END_TEST

/* Each beat makes the chest ring at about three times a second, so its own rate is a weak line. */
static double ringing_heart_bpm;

static void add_ringing_beats(struct block *block, double rate_hz)
{
    for (size_t i = 0; i < block->count; i++) {
        double since_s = fmod(block->start_s + (double)i / rate_hz, 60 / ringing_heart_bpm);
        block->samples[BELTS_THORAX][i] +=
            (float)(2 * exp(-since_s / 0.35) * sin(2 * M_PI * 3.1 * since_s));
    }
}

START_TEST(a_beat_that_rings_is_not_given_at_a_multiple_of_its_rate)
{
    static const double rates_bpm[] = {48, 55, 62, 68, 77, 88, 36, 40};
    struct belts_body body = belts_body_new(_i, DURATION_S);
    body.simulator.rate_hz = 10;
    body.belts.heartbeat_percent = 0;
    body.spoil = add_ringing_beats;
    ringing_heart_bpm = rates_bpm[_i];
    AUTO(free) struct seen *seen = watch(&body);
    for (size_t i = 0; i < PHASES; i++)
        ck_assert(!(fabs(seen->phases[i].phase.heart_rate_bpm - ringing_heart_bpm) > 3));
    if (ringing_heart_bpm > 50) /* the slowest is lost among the breathing's harmonics */
        ck_assert_double_eq_tol(seen->summary.heart_rate_bpm, ringing_heart_bpm, 3);
}
END_TEST

START_TEST(a_sudden_multiple_is_withheld_until_it_lasts)
{
    struct overtones_memory memory = {0};
    for (int i = 0; i < OVERTONES_MEMORY_PHASES; i++)
        ck_assert_double_eq(overtones_follow(&memory, 62), 62);
    ck_assert_double_nan(overtones_follow(&memory, 188));
    ck_assert_double_eq(overtones_follow(&memory, 95), 95);
    ck_assert_double_nan(overtones_follow(&memory, 125));
    for (int i = 0; i < OVERTONES_MEMORY_PHASES - 3; i++)
        overtones_follow(&memory, 125);
    ck_assert_double_eq(overtones_follow(&memory, 125), 125);
}
END_TEST

static void stop_breathing(struct block *block, double rate_hz)
{
    for (size_t i = 0; i < block->count; i++) {
        double time_s = block->start_s + (double)i / rate_hz;
        set_belts(block, i,
                  0.25 * sin(M_PI / 2 * fmin(time_s, 56)) + 0.01 * sin(M_PI * 1.7 * time_s));
    }
}

START_TEST(the_heart_is_not_taken_for_breathing_in_an_apnea)
{
    struct belts_body body = belts_body_new(1, DURATION_S);
    body.spoil = stop_breathing;
    AUTO(free) struct seen *seen = watch(&body);
    ck_assert_int_eq(seen->phases[3].phase.reason, REASON_NO_BREATHING);
    ck_assert_double_eq_tol(seen->phases[3].phase.heart_rate_bpm, 51, 1);
}
END_TEST

static void take_off(struct block *block, double rate_hz)
{
    struct random random = {(uint64_t)(block->start_s * rate_hz)};
    for (size_t i = 0; i < block->count; i++)
        set_belts(block, i, random_noise(&random));
}

static void stick(struct block *block, double rate_hz)
{
    (void)rate_hz;
    for (size_t i = 0; i < block->count; i++)
        set_belts(block, i, 3);
}

static void clip(struct block *block, double rate_hz)
{
    (void)rate_hz;
    block->clipped = true;
}

static void drop(struct block *block, double rate_hz)
{
    (void)rate_hz;
    block->count = block->start_s > 30 && block->start_s < 70 ? 0 : block->count;
}

static void overflow(struct block *block, double rate_hz)
{
    for (size_t i = 0; i < block->count; i++)
        set_belts(block, i, 3e36 * sin((double)i / rate_hz));
}

START_TEST(a_bad_signal_gives_a_reason_and_no_rates)
{
    static const struct {
        void (*spoil)(struct block *block, double rate_hz);
        enum phase_reason reason;
    } faults[] = {
        {take_off, REASON_NO_BREATHING}, {stick, REASON_STUCK},
        {clip, REASON_CLIPPED},          {drop, REASON_GAP},
        {overflow, REASON_GAP},
    };
    struct belts_body body = belts_body_new(1, DURATION_S);
    body.spoil = faults[_i].spoil;
    AUTO(free) struct seen *seen = watch(&body);
    ck_assert_int_eq(seen->phases[1].phase.reason, faults[_i].reason);
    ck_assert_double_nan(seen->phases[1].phase.heart_rate_bpm);
}
END_TEST

static void lose_two_samples(struct block *block, double rate_hz)
{
    (void)rate_hz;
    block->count -= 2;
    block->gap_before = true;
}

START_TEST(a_few_lost_samples_cost_nothing)
{
    struct belts_body body = belts_body_new(1, DURATION_S);
    body.spoil = lose_two_samples;
    AUTO(free) struct seen *seen = watch(&body);
    ck_assert_uint_eq(seen->summary.with_rate, PHASES);
    ck_assert_double_lt(sqrt(seen->flow_error / seen->flow_power), 0.1);
}
END_TEST

START_TEST(each_posture_has_its_own_calibration)
{
    struct belts_body body = belts_body_new(1, DURATION_S);
    body.belts.turn_s = BELTS_PHASE_S;
    body.simulator.patient.breath_variation_percent = 0;
    AUTO(free) struct seen *seen = watch(&body);
    for (enum posture posture = 0; posture < POSTURES; posture++) {
        const struct belts_phase *phase = &seen->phases[posture];
        ck_assert_int_eq(phase->posture, posture);
        ck_assert_int_eq(phase->calibrated, posture != POSTURE_RIGHT);
        ck_assert_int_eq(fabs(phase->tidal_volume - 0.5) < 0.015, phase->calibrated);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, heart_rate_and_flow_are_right_from_45_to_180, 0, 16);
    tcase_add_loop_test(tests, breathing_alone_has_its_rate_and_no_heart_rate, 0, 16);
    tcase_add_loop_test(tests, any_sample_rate_will_do, 0, 6);
    tcase_add_loop_test(tests, a_heart_in_step_is_told_from_the_harmonics, 0,
                        COUNT_OF(steady_bodies));
    tcase_add_loop_test(tests, a_beat_that_rings_is_not_given_at_a_multiple_of_its_rate, 0, 8);
    tcase_add_test(tests, a_sudden_multiple_is_withheld_until_it_lasts);
    tcase_add_test(tests, the_heart_is_not_taken_for_breathing_in_an_apnea);
    tcase_add_loop_test(tests, a_bad_signal_gives_a_reason_and_no_rates, 0, 5);
    tcase_add_test(tests, a_few_lost_samples_cost_nothing);
    tcase_add_test(tests, each_posture_has_its_own_calibration);
}

/* The oxygen monitor as a stream: when it reports, and what it makes of odd input. */
#include <float.h>
#include <math.h>

#include "base/random.h"
#include "dsp/oxygen/monitor.h"
#include "tests/support/suite.h"

struct rig {
    struct oxygen_monitor *monitor;
    double rate_hz;
    long next; /* sample */
    struct phase phases[64];
    int count;
};

static void keep(const struct phase *phase, void *context)
{
    struct rig *rig = context;
    ck_assert_int_lt(rig->count, COUNT_OF(rig->phases));
    ck_assert_double_eq(phase->start_s, rig->count * phase->duration_s);
    ck_assert(phase->quality >= 0 && phase->quality <= 1);
    ck_assert(phase->reason ? isnan(phase->rate_bpm) : isfinite(phase->rate_bpm));
    rig->phases[rig->count++] = *phase;
}

static void rig_init(struct rig *rig, double rate_hz, struct oxygen_settings settings)
{
    *rig = (struct rig){oxygen_monitor_new(&settings, rate_hz, keep, rig), .rate_hz = rate_hz};
}

static void rig_finish(struct rig *rig)
{
    oxygen_monitor_free(rig->monitor);
}

/* What a derivative sensor makes of 10 Pa from trough to peak at 15/min, with offset and drift. */
static double breathing(double time_s)
{
    return 0.1 * 5 * M_PI / 2 * cos(M_PI / 2 * time_s) + 2 + time_s / 100;
}

static double panting(double time_s)
{
    return breathing(2.5 * time_s) - 1.5 * time_s / 100;
}

static double constant(double time_s)
{
    (void)time_s;
    return 1.5;
}

static void feed(struct rig *rig, double (*signal)(double), double until_s, size_t block_size)
{
    long end = lround(until_s * rig->rate_hz);
    while (rig->next < end) {
        struct block block = {.start_s = (double)rig->next / rig->rate_hz};
        while (block.count < block_size && rig->next < end)
            block.samples[0][block.count++] = (float)signal((double)rig->next++ / rig->rate_hz);
        oxygen_monitor_feed(rig->monitor, &block);
    }
}

/* The rounding repeats with the sine, and so makes lines as a compressor would. */
static double rounded_sine(double time_s)
{
    return round(240 * sin(2 * M_PI * 30 / 60 * time_s)) / 60;
}

static double sine_with_heartbeat(double time_s)
{
    return 4 * sin(2 * M_PI * 15 / 60 * time_s) + 0.3 * sin(2 * M_PI * 1.2 * time_s);
}

static double breathing_alone(double time_s)
{
    return breathing(time_s) - time_s / 100;
}

START_TEST(a_bench_signal_keeps_its_rate)
{
    const struct {
        double (*signal)(double);
        double rate_hz, rate_bpm;
    } cases[] = {
        {rounded_sine, 10, 30},
        {rounded_sine, 50, 30},
        {sine_with_heartbeat, 25, 15},
        {breathing_alone, 100, 15},
    };
    CLEANUP(rig_finish) struct rig rig;
    struct oxygen_settings settings = oxygen_settings_defaults();
    settings.supply = _i % 2;
    rig_init(&rig, cases[_i / 2].rate_hz, settings);
    feed(&rig, cases[_i / 2].signal, 900, BLOCK_MAX_SAMPLES);
    ck_assert_int_eq(rig.count, 30);
    for (int i = 0; i < rig.count; i++)
        ck_assert_double_eq_tol(rig.phases[i].rate_bpm, cases[_i / 2].rate_bpm, 1.5);
}
END_TEST

START_TEST(a_phase_ends_with_its_last_sample)
{
    const double rates_hz[] = {10, 12.5, 25, 62.5, 100, 256, 2000};
    CLEANUP(rig_finish) struct rig rig;
    rig_init(&rig, rates_hz[_i], oxygen_settings_defaults());
    feed(&rig, breathing, 60 - 1 / rig.rate_hz, BLOCK_MAX_SAMPLES);
    ck_assert_int_eq(rig.count, 1);
    feed(&rig, breathing, 60, 1);
    ck_assert_int_eq(rig.count, 2);
    ck_assert_double_eq_tol(rig.phases[0].rate_bpm, 15, 0.25);
    ck_assert_double_eq_tol(rig.phases[1].rate_bpm, 15, 0.25);
}
END_TEST

START_TEST(block_size_changes_nothing)
{
    CLEANUP(rig_finish) struct rig small;
    CLEANUP(rig_finish) struct rig large;
    rig_init(&small, 25, oxygen_settings_defaults());
    rig_init(&large, 25, oxygen_settings_defaults());
    feed(&small, breathing, 180, 7);
    feed(&large, breathing, 180, BLOCK_MAX_SAMPLES);
    for (int i = 0; i < 6; i++)
        ck_assert_double_eq_tol(small.phases[i].rate_bpm, large.phases[i].rate_bpm, 1e-3);
}
END_TEST

START_TEST(the_view_shows_the_last_phase)
{
    CLEANUP(rig_finish) struct rig rig;
    rig_init(&rig, 100, oxygen_settings_defaults());
    ck_assert_uint_eq(oxygen_monitor_view(rig.monitor).count, 0);
    feed(&rig, breathing, 70, 100);
    struct oxygen_view view = oxygen_monitor_view(rig.monitor);
    ck_assert_double_eq(view.start_s, 30);
    ck_assert_double_eq((double)view.count / view.rate_hz, 30);
    ck_assert_double_eq_tol(view.amplitude_pa, 8, 2);
    ck_assert_double_ge(view.pressure_pa[110], 3); /* a peak, at 41 s */
    ck_assert_uint_ge(view.breaths, 7);
    for (size_t i = 1; i < view.breaths; i++)
        ck_assert_double_eq_tol(view.breaths_s[i] - view.breaths_s[i - 1], 4, 0.5);
}
END_TEST

START_TEST(a_gap_is_never_closed_up)
{
    CLEANUP(rig_finish) struct rig rig;
    rig_init(&rig, 100, oxygen_settings_defaults());
    const double gaps_s[][2] = {{10, 10.05}, {40, 44}, {70, 150}};
    for (size_t i = 0; i < COUNT_OF(gaps_s); i++) {
        feed(&rig, breathing, gaps_s[i][0], 100);
        rig.next = lround(gaps_s[i][1] * rig.rate_hz);
    }
    feed(&rig, breathing, 180, 100);
    ck_assert_double_eq_tol(rig.phases[0].rate_bpm, 15, 0.25);
    for (int i = 1; i < 5; i++) {
        ck_assert_int_eq(rig.phases[i].reason, REASON_GAP);
        ck_assert_int_eq(rig.phases[i].state, i == 1 ? THERAPY_IN_USE : THERAPY_UNUSABLE);
    }
    ck_assert_double_eq_tol(rig.phases[5].rate_bpm, 15, 0.25);
}
END_TEST

START_TEST(a_sudden_faster_rate_is_no_disturbance)
{
    CLEANUP(rig_finish) struct rig rig;
    rig_init(&rig, 100, oxygen_settings_defaults());
    feed(&rig, breathing, 60, 100);
    feed(&rig, panting, 120, 100);
    ck_assert_double_eq_tol(rig.phases[3].rate_bpm, 37.5, 0.25);
}
END_TEST

START_TEST(a_stuck_sensor_is_unusable)
{
    CLEANUP(rig_finish) struct rig rig;
    rig_init(&rig, 100, oxygen_settings_defaults());
    feed(&rig, constant, 30, 100);
    feed(&rig, breathing, 60, 100);
    ck_assert_int_eq(rig.phases[0].state, THERAPY_UNUSABLE);
    ck_assert_int_eq(rig.phases[0].reason, REASON_STUCK);
    ck_assert_double_eq_tol(rig.phases[1].rate_bpm, 15, 0.25);
}
END_TEST

START_TEST(each_threshold_withholds_the_rate)
{
    struct oxygen_settings settings[3];
    settings[0] = settings[1] = settings[2] = oxygen_settings_defaults();
    settings[0].min_amplitude_pa = 12;
    settings[1].min_width_s = 5;
    settings[2].min_quality = 1;
    CLEANUP(rig_finish) struct rig rig;
    rig_init(&rig, 100, settings[_i]);
    feed(&rig, breathing, 30, 100);
    ck_assert_int_eq(rig.count, 1);
    ck_assert_double_nan(rig.phases[0].rate_bpm);
}
END_TEST

/* Noise, spikes or a square wave, of any size and period. */
static void fill_wildly(struct random *random, struct block *block, int kind, double size,
                        double period, long first)
{
    for (size_t i = 0; i < block->count; i++) {
        double part = fmod((double)(first + (long)i), period) / period;
        double values[] = {random_noise(random), part < 0.02, part < 0.5, part};
        block->samples[0][i] = (float)fmax(fmin(size * values[kind], FLT_MAX), -FLT_MAX);
    }
}

/* keep() checks every phase, and the sanitizers the rest. */
START_TEST(wild_input_gives_sound_phases)
{
    struct random random = {(uint64_t)_i};
    struct oxygen_settings settings = oxygen_settings_defaults();
    settings.response = _i % 2;
    settings.phase_s = (int)random_between(&random, OXYGEN_MIN_PHASE_S, OXYGEN_MAX_PHASE_S + 1);
    settings.min_width_s = settings.min_quality = 0;
    CLEANUP(rig_finish) struct rig rig;
    rig_init(&rig, random_between(&random, 10, 60), settings);
    while (rig.count < 40 && (double)rig.next < 900 * rig.rate_hz) {
        int kind = (int)random_between(&random, 0, 4);
        double size = pow(10, random_between(&random, -10, _i % 4 ? 5 : 40));
        double period = random_between(&random, 0.2, 22) * rig.rate_hz;
        for (int i = 0; i < 20 && rig.count < 40; i++) {
            struct block block = {(double)rig.next / rig.rate_hz, (size_t)(12 * rig.rate_hz),
                                  .clipped = random_between(&random, 0, 1) < 0.02};
            fill_wildly(&random, &block, kind, size, period, rig.next);
            oxygen_monitor_feed(rig.monitor, &block);
            rig.next += (long)block.count + (random_between(&random, 0, 1) < 0.05 ? 200 : 0);
        }
    }
    ck_assert_int_ge(rig.count, 7);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_bench_signal_keeps_its_rate, 0, 8);
    tcase_add_loop_test(tests, a_phase_ends_with_its_last_sample, 0, 7);
    tcase_add_test(tests, block_size_changes_nothing);
    tcase_add_test(tests, the_view_shows_the_last_phase);
    tcase_add_test(tests, a_gap_is_never_closed_up);
    tcase_add_test(tests, a_sudden_faster_rate_is_no_disturbance);
    tcase_add_test(tests, a_stuck_sensor_is_unusable);
    tcase_add_loop_test(tests, each_threshold_withholds_the_rate, 0, 3);
    tcase_add_loop_test(tests, wild_input_gives_sound_phases, 0, 12);
}

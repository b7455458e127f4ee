/* An oximeter's readings to a night's figures, and to a slot's. */
#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "report/daily.h"
#include "storage/findings.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

/* Each value is held for `step_s`, and read every second. Ten level minutes follow. */
static struct oximetry_figures figures_of(const double *percents, size_t count, int step_s)
{
    struct oximetry_night night = {0};
    for (int second = 0; second < (int)count * step_s + OXIMETRY_LEAST_S; second++) {
        size_t at = (size_t)fmin(floor((double)second / step_s), (double)count - 1);
        oximetry_night_add(&night, (struct oximeter_reading){second, 1, percents[at], 60}, 88);
    }
    return oximetry_night_figures(&night);
}

static const struct {
    int step_s, dips3, dips4;
    size_t count;
    double percents[8];
} DIPS[] = {
    {10, 0, 0, 3, {96, 94, 96}},
    {10, 1, 0, 3, {96, 93, 96}},
    {10, 1, 1, 3, {96, 92, 96}},
    {10, 0, 0, 3, {96, 93.1, 96}},
    {10, 1, 0, 3, {96.1, 93.1, 96}},
    {10, 2, 1, 5, {96, 92, 95, 92, 96}},   /* 3 over the lowest ends only the shallower dip */
    {10, 1, 1, 5, {96, 92, 94, 90, 96}},   /* one dip with two floors */
    {10, 1, 1, 5, {98, 90, 94, 93, 94}},   /* the 98 was before the last dip */
    {119, 1, 0, 3, {96, 94, 93}},          /* the last 96 was 120 s before the first 93 */
    {120, 0, 0, 3, {96, 94, 93}},          /* a slow fall is no dip */
    {60, 1, 1, 3, {96, NAN, 90}},          /* a short gap hides none */
    {130, 0, 0, 3, {96, NAN, 90}},         /* and a long one makes none */
    {130, 1, 1, 5, {96, 90, NAN, 91, 86}}, /* nor ends one */
    {10, 0, 0, 5, {96, 0, 127, -1, 96}},
};

START_TEST(dips_are_counted_by_their_definition)
{
    struct oximetry_figures figures =
        figures_of(DIPS[_i].percents, DIPS[_i].count, DIPS[_i].step_s);
    ck_assert_double_eq_tol(figures.odi3 * figures.valid_h, DIPS[_i].dips3, 1e-9);
    ck_assert_double_eq_tol(figures.odi4 * figures.valid_h, DIPS[_i].dips4, 1e-9);
}
END_TEST

START_TEST(valid_time_is_the_denominator_and_under_is_strict)
{
    const double percents[] = {87, 88, NAN, 89, 89.9992, 255, 96};
    struct oximetry_figures figures = figures_of(percents, COUNT_OF(percents), 600);
    ck_assert_double_eq_tol(figures.valid_h, 1, 1e-9);
    ck_assert_double_eq_tol(figures.mean_spo2_percent, 91, 1e-9);
    ck_assert_double_eq(figures.lowest_spo2_percent, 87);
    ck_assert_double_eq_tol(figures.under_90_percent, 50, 1e-9);
    ck_assert_double_eq_tol(figures.under_target_percent, 100.0 / 6, 1e-9);
    ck_assert_double_eq(figures.pulse_bpm, 60);
}
END_TEST

START_TEST(no_reading_gives_no_figure)
{
    struct oximetry_night night = {0};
    for (int second = 0; second < HOUR_S; second++)
        oximetry_night_add(&night, (struct oximeter_reading){second, 1, -1, 255}, 88);
    struct oximetry_figures got = oximetry_night_figures(&night);
    ck_assert_double_eq(got.valid_h, 0);
    const double rest[] = {got.mean_spo2_percent,
                           got.lowest_spo2_percent,
                           got.under_90_percent,
                           got.under_target_percent,
                           got.odi3,
                           got.odi4,
                           got.pulse_bpm};
    for (size_t i = 0; i < COUNT_OF(rest); i++)
        ck_assert_double_nan(rest[i]);
}
END_TEST

/* One phase of 30 s in this state, with an oximeter's reading at every `interval_s`. */
static void wear(struct patient_rig *rig, enum therapy_state state, int interval_s,
                 double spo2_percent, double pulse_bpm)
{
    double start_s = rig->patient.now.steady_s;
    for (int second = 1; second <= 30; second++) {
        rig->patient.now.steady_s = start_s + second;
        if (llround(rig->patient.now.steady_s) % interval_s == 0)
            recorder_add_oximetry(&rig->recorder, spo2_percent, pulse_bpm);
    }
    struct phase phase = {0, 30, state, NAN, NAN};
    recorder_add(&rig->recorder, &(struct observation){OBSERVED_PHASE, start_s, .phase = phase});
    recorder_tick(&rig->recorder, SLOT_GRACE_S);
}

static struct slot first_slot(struct patient_rig *rig)
{
    patient_rig_live(rig, 8.2, THERAPY_OFF, NAN);
    size_t count;
    AUTO(free) struct slot *slots = store_slots(rig->patient.store, 0, 99999, &count);
    ck_assert_uint_ge(count, 1);
    return slots[0];
}

/* Two hours on oxygen, one without it and under the target, and one with no finger in it. */
START_TEST(a_slot_has_the_same_figures_at_any_pace_and_across_a_restart)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    for (int i = 0; i < 240; i++)
        wear(rig, THERAPY_IN_USE, _i, i % 12 == 5 ? 90 : 94, 70);
    patient_rig_restart(rig, 0);
    for (int i = 0; i < 120; i++)
        wear(rig, THERAPY_IDLE, _i, 86, 90);
    for (int i = 0; i < 120; i++)
        wear(rig, THERAPY_IN_USE, _i, NAN, NAN);
    struct slot slot = first_slot(rig);
    ck_assert_double_eq_tol(slot.values[SIGNAL_OXIMETRY_HOURS], 3, 0.01);
    ck_assert_double_eq_tol(slot.values[SIGNAL_OXIMETRY_ON_OXYGEN_HOURS], 2, 0.02);
    ck_assert_double_eq_tol(slot.values[SIGNAL_UNDER_TARGET_HOURS], 1, 0.01);
    ck_assert_double_eq_tol(slot.values[SIGNAL_SPO2], (2 * (94 - 4.0 / 12) + 86) / 3, 0.02);
    ck_assert_double_eq_tol(slot.values[SIGNAL_DIPS], 20.0 / 3, 0.05);
    ck_assert_double_eq(slot.values[SIGNAL_PULSE], 70);
}
END_TEST

START_TEST(a_slot_agrees_with_the_night_of_the_same_readings)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    struct random random = {(uint64_t)_i};
    struct oximetry_night night = {0};
    for (int i = 0; i < 400; i++) {
        double percent =
            random_between(&random, 0, 1) < 0.2 ? NAN : round(91 + 2 * random_normal(&random));
        for (int second = 1; second <= 30; second++)
            oximetry_night_add(&night, (struct oximeter_reading){30 * i + second, 1, percent, 70},
                               88);
        wear(rig, THERAPY_IN_USE, 1, percent, 70);
    }
    struct oximetry_figures figures = oximetry_night_figures(&night);
    struct slot slot = first_slot(rig);
    ck_assert_double_gt(figures.odi3, 5);
    ck_assert_double_eq_tol(slot.values[SIGNAL_OXIMETRY_HOURS], figures.valid_h, 1e-6);
    ck_assert_double_eq_tol(slot.values[SIGNAL_SPO2], figures.mean_spo2_percent, 1e-6);
    ck_assert_double_eq_tol(slot.values[SIGNAL_DIPS], figures.odi3, 1e-6);
    ck_assert_double_eq_tol(slot.values[SIGNAL_UNDER_TARGET_HOURS],
                            figures.valid_h * figures.under_target_percent / 100, 1e-6);
}
END_TEST

START_TEST(a_spot_check_has_values_but_no_time_under_the_target_and_no_dips)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    recorder_add_oximetry(&rig->recorder, 84, NAN);
    patient_rig_live(rig, 1, THERAPY_OFF, NAN);
    recorder_add_oximetry(&rig->recorder, NAN, 101);
    struct slot slot = first_slot(rig);
    ck_assert_double_eq(slot.values[SIGNAL_SPO2], 84);
    ck_assert_double_eq(slot.values[SIGNAL_PULSE], 101);
    ck_assert_double_nan(slot.values[SIGNAL_UNDER_TARGET_HOURS]);
    ck_assert_double_nan(slot.values[SIGNAL_DIPS]);
}
END_TEST

START_TEST(time_on_oxygen_is_unknown_unless_the_tubing_shows_it)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new(_i ? "profile: pap" : "");
    for (int i = 0; i < 40; i++)
        wear(rig, _i ? THERAPY_IN_USE : THERAPY_UNUSABLE, 2, 93, 70);
    rig->patient.now.steady_s += MINUTE_S;
    recorder_tick(&rig->recorder, SLOT_GRACE_S);
    struct slot slot = first_slot(rig);
    ck_assert_double_eq_tol(slot.values[SIGNAL_SPO2], 93, 1e-9);
    ck_assert_double_nan(slot.values[SIGNAL_OXIMETRY_ON_OXYGEN_HOURS]);
}
END_TEST

START_TEST(a_good_spot_check_does_not_lift_the_day_of_a_bad_night)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    for (int i = 0; i < 120; i++)
        wear(rig, THERAPY_IN_USE, 2, 85, 70);
    patient_rig_live(rig, 9, THERAPY_OFF, NAN);
    recorder_add_oximetry(&rig->recorder, 97, 70);
    patient_rig_live(rig, 9, THERAPY_OFF, NAN);
    int32_t day = rig->patient.open.slot.id.day;
    CLEANUP(timeline_finish) struct timeline shown = store_timeline(rig->patient.store, day, day);
    CLEANUP(daily_finish)
    struct daily daily = daily_of(&(struct report){.shown = &shown, .use = &rig->config.use});
    ck_assert_double_eq(daily_last(&daily, daily_signal(SIGNAL_SPO2) + 1 + SLOT_DAY).value, 97);
    ck_assert_double_eq_tol(daily_last(&daily, daily_signal(SIGNAL_SPO2)).value, 85, 0.01);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, dips_are_counted_by_their_definition, 0, COUNT_OF(DIPS));
    tcase_add_test(tests, valid_time_is_the_denominator_and_under_is_strict);
    tcase_add_test(tests, no_reading_gives_no_figure);
    tcase_add_loop_test(tests, a_slot_has_the_same_figures_at_any_pace_and_across_a_restart, 1, 5);
    tcase_add_loop_test(tests, a_slot_agrees_with_the_night_of_the_same_readings, 1, 4);
    tcase_add_test(tests, a_spot_check_has_values_but_no_time_under_the_target_and_no_dips);
    tcase_add_loop_test(tests, time_on_oxygen_is_unknown_unless_the_tubing_shows_it, 0, 2);
    tcase_add_test(tests, a_good_spot_check_does_not_lift_the_day_of_a_bad_night);
}

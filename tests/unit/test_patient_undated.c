/* Measuring with no trusted clock, through restarts and power cuts. */
#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "patient/actions.h"
#include "storage/undated.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

static double true_s(const struct patient_rig *rig)
{
    return rig->patient.now.steady_s + rig->true_offset_s;
}

static struct patient_rig *rig_with_a_baseline(void)
{
    struct patient_rig *rig = patient_rig_new("trend: {window_days: 4, min_baseline_days: 3}");
    for (int day = 0; day < 9; day++)
        patient_rig_breathe(rig, 1, 16 + 0.2 * (day % 3));
    return rig;
}

/* Each day the power is on for 7 h, and the network stays down. */
static json_t *rises_told_after(struct patient_rig *rig, const double *rates_bpm, size_t days)
{
    for (size_t day = 0; day < days; day++) {
        patient_rig_cut_power(rig, 17);
        patient_rig_live(rig, 7, THERAPY_IN_USE, rates_bpm[day]);
    }
    patient_rig_cut_power(rig, 1);
    patient_rig_set_clock(rig);
    patient_rig_restart(rig, 0);
    patient_rig_breathe(rig, 0.1, 16);
    return patient_rig_messages(rig, "undated_rise");
}

START_TEST(a_rise_in_earlier_boots_is_told_once_when_the_link_returns)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_a_baseline();
    json_auto_t *rises = rises_told_after(rig, (const double[]){16, 22, 23, 16}, 4);
    ck_assert_uint_eq(json_array_size(rises), 1);
    ck_assert_str_eq(rig->patient.notices.of[NOTICE_UNDATED_RATE].id,
                     json_get_text(json_array_get(rises, 0), "id"));
    ck_assert_str_eq(
        json_get_text(json_array_get(rises, 0), "sentence"),
        "The breathing rate was 23.0/min, raised against a usual rate of at most 16.1/min, "
        "at some time between 10 January and 13 January. The gateway had lost the time, so "
        "it cannot say when, or whether this has ended.");
    struct error error;
    ck_assert(actions_acknowledge(&rig->patient, &(struct action){0}, &error));
    ck_assert(!rig->patient.notices.of[NOTICE_UNDATED_RATE].open);
}
END_TEST

START_TEST(a_rate_beyond_a_limit_needs_no_baseline)
{
    static const struct {
        double rates_bpm[2];
        size_t alerts;
    } cases[] = {{{31, 30}, 1}, {{7, 7.5}, 1}, {{16, 38}, 1}, {{29, 29}, 0}};
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    json_auto_t *rises = rises_told_after(rig, cases[_i].rates_bpm, 2);
    ck_assert_uint_eq(json_array_size(rises), cases[_i].alerts);
}
END_TEST

START_TEST(one_high_stretch_is_only_listed)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_a_baseline();
    json_auto_t *rises = rises_told_after(rig, (const double[]){16, 22, 16, 22}, 4);
    json_auto_t *lists = patient_rig_messages(rig, "undated_rates");
    ck_assert_uint_eq(json_array_size(rises), 0);
    ck_assert_uint_eq(json_array_size(lists), 1);
    assert_contains(json_get_text(json_array_get(lists, 0), "sentence"), "from 16.0 to 22.0/min");
}
END_TEST

static void live_a_day(struct patient_rig *rig, const double rates_bpm[SLOT_KINDS], double factor)
{
    for (int slot = 0; slot < SLOT_KINDS; slot++)
        patient_rig_live(rig, 8, THERAPY_IN_USE, factor * rates_bpm[slot]);
}

START_TEST(a_rise_is_told_although_the_slots_differ_by_more)
{
    static const double usual_bpm[] = {14, 20, 18};
    static const struct {
        double rates_bpm[SLOT_KINDS];
        size_t alerts;
    } cases[] = {{{17.8, 25.4, 22.9}, 1}, {{14, 20, 18}, 0}, {{20, 20, 20}, 0}};
    AUTO(patient_rig_free)
    struct patient_rig *rig = patient_rig_new("trend: {window_days: 4, min_baseline_days: 3}");
    for (int day = 0; day < 9; day++)
        live_a_day(rig, usual_bpm, 1 + 0.01 * (day % 3));
    patient_rig_cut_power(rig, 0);
    live_a_day(rig, cases[_i].rates_bpm, 1);
    json_auto_t *rises = rises_told_after(rig, NULL, 0);
    ck_assert_uint_eq(json_array_size(rises), cases[_i].alerts);
}
END_TEST

START_TEST(undated_breathing_is_no_break)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    patient_rig_breathe(rig, 1, 16);
    patient_rig_cut_power(rig, 0);
    patient_rig_live(rig, 48, _i ? THERAPY_IN_USE : THERAPY_IDLE, _i ? 16 : NAN);
    patient_rig_cut_power(rig, 0);
    patient_rig_set_clock(rig);
    patient_rig_live(rig, 1, THERAPY_IDLE, NAN);
    json_auto_t *notices = patient_rig_messages(rig, "no_breathing");
    ck_assert_uint_eq(json_array_size(notices), _i ? 0 : 1);
}
END_TEST

START_TEST(a_restart_within_the_boot_loses_no_date)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    patient_rig_cut_power(rig, 0);
    patient_rig_live(rig, 8, THERAPY_IN_USE, 15);
    patient_rig_live(rig, 3.5, THERAPY_IN_USE, 19);
    patient_rig_restart(rig, 0);
    patient_rig_live(rig, 5, THERAPY_IN_USE, 19);
    patient_rig_set_clock(rig);
    size_t count;
    AUTO(free) struct slot *slots = store_slots(rig->patient.store, 0, INT32_MAX / 4, &count);
    ck_assert_uint_eq(count, 2);
    ck_assert_double_eq(slots[0].rate_bpm, 15);
    ck_assert_double_eq(slots[1].rate_bpm, 19);
    ck_assert_double_eq(slots[1].state_s[THERAPY_IN_USE], 8 * HOUR_S);
    free(store_undated_boots(rig->patient.store, &count));
    ck_assert_uint_eq(count, 0);
}
END_TEST

START_TEST(every_phase_lies_within_its_bounds_and_gets_no_date)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    struct random random = {(uint64_t)_i};
    bool has_past = _i % 2;
    patient_rig_breathe(rig, has_past ? 0.25 : 0, 16);
    double outage_s = true_s(rig), offsets_s[6], lived_s[6];
    for (size_t i = 0; i < COUNT_OF(offsets_s); i++) {
        patient_rig_cut_power(rig, random_between(&random, 0, 20));
        offsets_s[i] = rig->true_offset_s;
        patient_rig_live(rig, random_between(&random, 1, 11), THERAPY_IN_USE, 17);
        lived_s[i] = rig->patient.now.steady_s;
    }
    patient_rig_cut_power(rig, 0);
    patient_rig_set_clock(rig);

    size_t boot_count, count;
    AUTO(free) struct undated_boot *boots = store_undated_boots(rig->patient.store, &boot_count);
    ck_assert_uint_eq(boot_count, COUNT_OF(offsets_s));
    for (size_t i = 0; i < boot_count; i++) {
        AUTO(free)
        struct phase *phases = store_undated_phases(rig->patient.store, boots[i].number, &count);
        ck_assert_double_gt((double)count * rig->phase_s, lived_s[i] - 20 * MINUTE_S);
        for (size_t p = 0; p < count; p++) {
            double earliest_s = undated_earliest_s(&boots[i], phases[p].start_s);
            double was_s = phases[p].start_s + offsets_s[i];
            ck_assert(has_past ? earliest_s <= was_s + 1e-3 : isnan(earliest_s));
            ck_assert_double_ge(undated_latest_s(&boots[i], phases[p].start_s), was_s - 1e-3);
        }
    }
    free(store_phases(rig->patient.store, has_past ? (int64_t)outage_s : 0, INT64_MAX, &count));
    ck_assert_uint_eq(count, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_rise_in_earlier_boots_is_told_once_when_the_link_returns);
    tcase_add_loop_test(tests, a_rate_beyond_a_limit_needs_no_baseline, 0, 4);
    tcase_add_test(tests, one_high_stretch_is_only_listed);
    tcase_add_loop_test(tests, a_rise_is_told_although_the_slots_differ_by_more, 0, 3);
    tcase_add_loop_test(tests, undated_breathing_is_no_break, 0, 2);
    tcase_add_test(tests, a_restart_within_the_boot_loses_no_date);
    tcase_add_loop_test(tests, every_phase_lies_within_its_bounds_and_gets_no_date, 0, 10);
}

/* What is in force: the stored prescription, over the config's, over the defaults. */
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "config/load.h"
#include "storage/prescription.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"
#include "uplink/json.h"

static void write_set(struct transaction *work, const void *set)
{
    store_put_prescription(work->store, set, work->sender.now_s);
}

static void set_part(struct patient_rig *rig, enum prescription_part part, double value)
{
    struct prescription set = store_prescription(rig->patient.store, PRESCRIPTION_NOW);
    prescription_put(&set, part, value);
    ck_assert(patient_write(&rig->patient, write_set, &set));
}

static void assert_in_force(struct patient_rig *rig, enum prescription_part part, double value,
                            enum part_origin origin)
{
    struct prescription_in_force now = patient_prescription(&rig->patient);
    ck_assert_double_eq(prescription_get(&now.values, part), value);
    ck_assert_int_eq(now.origins[part], origin);
}

START_TEST(each_part_is_stored_over_configured_over_default)
{
    static const double defaults[PRESCRIPTION_PARTS] = {15, 0, 0, 0, 88, 0, 8, 30};
    static const double others[PRESCRIPTION_PARTS] = {12, 2, 3, 4, 90, 95, 6, 34};
    enum prescription_part part = _i;
    AUTO(patient_rig_free) struct patient_rig *plain = patient_rig_new("");
    assert_in_force(plain, part, defaults[part], PART_BY_DEFAULT);

    AUTO(patient_rig_free)
    struct patient_rig *rig = patient_rig_new(
        "prescription: {use_h: 12, flow_l_min: 2, sleep_flow_l_min: 3, exertion_flow_l_min: 4,\n"
        "  spo2_low_percent: 90, spo2_high_percent: 95, low_limit_bpm: 6, high_limit_bpm: 34}\n");
    assert_in_force(rig, part, others[part], PART_FROM_CONFIG);
    set_part(rig, part, defaults[part]);
    patient_rig_restart(rig, 1);
    assert_in_force(rig, part, defaults[part], PART_SET);
    set_part(rig, part, NAN);
    assert_in_force(rig, part, others[part], PART_FROM_CONFIG);
}
END_TEST

START_TEST(the_keys_under_use_and_trend_prescribe_too)
{
    AUTO(patient_rig_free)
    struct patient_rig *rig = patient_rig_new("use: {prescribed_h: 15}\n"
                                              "trend: {high_limit_bpm: 26}\n");
    assert_in_force(rig, PART_USE, 15, PART_FROM_CONFIG);
    assert_in_force(rig, PART_RATE_HIGH, 26, PART_FROM_CONFIG);
    assert_in_force(rig, PART_RATE_LOW, 8, PART_BY_DEFAULT);
}
END_TEST

START_TEST(a_config_that_contradicts_itself_is_refused)
{
    static const char *const cases[][2] = {
        {"use: {prescribed_h: 8}\nprescription: {use_h: 9}", "keep only one"},
        {"trend: {low_limit_bpm: 15}\nprescription: {high_limit_bpm: 14}", "must be under"},
        {"prescription: {sleep_flow_l_min: 2}", "needs a flow at rest"},
        {"prescription: {spo2_high_percent: 86}", "must be above the SpO2 target"},
        {"prescription: {spo2_high_percent: 9}", "must be from 70 to 100"},
    };
    AUTO(free) struct config *config = memory_new(1, sizeof *config);
    struct error error;
    ck_assert(!config_parse(config, "/c.yaml", cases[_i][0], strlen(cases[_i][0]), &error));
    assert_contains(error.text, cases[_i][1]);
}
END_TEST

static size_t use_notices_after(struct patient_rig *rig, int days_of_9_h)
{
    for (int day = 0; day < days_of_9_h; day++) {
        patient_rig_live(rig, 9, THERAPY_IN_USE, 16);
        patient_rig_live(rig, 15, THERAPY_OFF, NAN);
    }
    json_auto_t *opened = patient_rig_messages(rig, "use_notice.opened");
    return json_array_size(opened);
}

START_TEST(a_raised_prescription_does_not_make_earlier_days_low)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("use: {prescribed_h: 8}\n");
    rig->phase_s = 20 * MINUTE_S;
    ck_assert_uint_eq(use_notices_after(rig, 4), 0);
    set_part(rig, PART_USE, 15);
    ck_assert_uint_eq(use_notices_after(rig, 2), 0);
    ck_assert_uint_eq(use_notices_after(rig, 2), 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_part_is_stored_over_configured_over_default, 0,
                        PRESCRIPTION_PARTS);
    tcase_add_test(tests, the_keys_under_use_and_trend_prescribe_too);
    tcase_add_loop_test(tests, a_config_that_contradicts_itself_is_refused, 0, 5);
    tcase_add_test(tests, a_raised_prescription_does_not_make_earlier_days_low);
}

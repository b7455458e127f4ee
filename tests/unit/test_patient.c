/* The patient's record, from phases to queued messages. */
#include <math.h>

#include "patient/actions.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

static size_t count_messages(struct patient_rig *rig, const char *type)
{
    json_auto_t *messages = patient_rig_messages(rig, type);
    return json_array_size(messages);
}

static void live_a_month_that_ends_worse(struct patient_rig *rig)
{
    for (int day = 0; day < 30; day++)
        patient_rig_breathe(rig, 1, 16 + 0.3 * (day % 3) + fmax(0, day - 24));
    patient_rig_breathe(rig, 0.1, 21);
}

START_TEST(a_month_of_phases_ends_in_one_queued_alert)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    live_a_month_that_ends_worse(rig);
    ck_assert_uint_eq(count_messages(rig, "slot_summary"), 90);
    ck_assert_uint_eq(count_messages(rig, "breathing_alert.opened"), 1);
    ck_assert(rig->patient.notices.of[NOTICE_RAISED_RATE].open);
}
END_TEST

START_TEST(only_an_open_alert_can_be_acknowledged)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    struct error error;
    struct action ack = {.kind = ACTION_ACK};
    ck_assert(!actions_acknowledge(&rig->patient, &ack, &error));
    live_a_month_that_ends_worse(rig);
    patient_rig_restart(rig, 0);
    ck_assert(actions_acknowledge(&rig->patient, &ack, &error));
    ck_assert_int_eq(rig->patient.record.acknowledged_s, patient_now_s(&rig->patient));
}
END_TEST

START_TEST(a_slot_that_was_never_observed_has_unknown_hours)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    patient_rig_live(rig, 8, THERAPY_OFF, NAN);
    patient_rig_restart(rig, 8);
    patient_rig_live(rig, 1, THERAPY_OFF, NAN);
    const struct past_event *slots = rig->patient.events.entries;
    assert_contains(slots[0].text, "night: no rate from 0 phases, 0.0 h of use");
    assert_contains(slots[1].text, "day: no rate from 0 phases, unknown hours of use");
}
END_TEST

START_TEST(a_power_cut_costs_a_pap_night_none_of_its_stored_hours)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("profile: pap");
    for (int interval = 0; interval < 15; interval++) {
        patient_rig_live(rig, 1.0 / 3, THERAPY_IN_USE, 15);
        double now_s = rig->patient.now.steady_s;
        struct pap_report report = {now_s - 1200, now_s, 1200, .apneas = 1};
        recorder_add(&rig->recorder,
                     &(struct observation){OBSERVED_PAP_INTERVAL, now_s, .report = report});
    }
    patient_rig_cut_power(rig, 0.1);
    patient_rig_restart(rig, 0);
    size_t count;
    AUTO(free)
    struct pap_report *nights = store_pap_reports(rig->patient.store, true, 0, INT64_MAX, &count);
    ck_assert_uint_eq(count, 1);
    ck_assert_double_eq(nights->observed_s, 5 * 3600);
    ck_assert_int_eq(nights->apneas, 15);
    ck_assert_double_nan(nights->rate_bpm);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_month_of_phases_ends_in_one_queued_alert);
    tcase_add_test(tests, a_power_cut_costs_a_pap_night_none_of_its_stored_hours);
    tcase_add_test(tests, only_an_open_alert_can_be_acknowledged);
    tcase_add_test(tests, a_slot_that_was_never_observed_has_unknown_hours);
}

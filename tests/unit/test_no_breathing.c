/* What the nurse and the technician are told when use stops, or the gateway's power does. */
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "patient/actions.h"
#include "patient/identity.h"
#include "patient/status.h"
#include "sql/sql.h"
#include "storage/presence.h"
#include "storage/undated.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

/* Compares all messages of a family, each as a line of "timestamp type: sentence". */
static void assert_told(struct patient_rig *rig, const char *family, const char *expected)
{
    json_auto_t *messages = patient_rig_messages(rig, family);
    char told[2048] = "";
    for (size_t i = 0; i < json_array_size(messages); i++) {
        const json_t *message = json_array_get(messages, i);
        text_append(told, sizeof told, "%.11s %s: %s\n",
                    json_get_text(message, "timestamp") + strlen("2026-"),
                    json_get_text(message, "type") + strlen(family) + 1,
                    json_get_text(message, "sentence"));
    }
    ck_assert_msg(strcmp(told, expected) == 0, "told:\n%s", told);
}

/* The headline now, which the newest summary must carry too. */
static void assert_headline(struct patient_rig *rig, const char *expected)
{
    json_auto_t *summaries = patient_rig_messages(rig, "slot_summary");
    const json_t *newest = json_array_get(summaries, json_array_size(summaries) - 1);
    ck_assert_str_eq(json_get_text(json_object_get(newest, "status"), "headline"), expected);
    ck_assert_str_eq(patient_status_load(&rig->patient).headline, expected);
}

static void use_daily(struct patient_rig *rig, int days, double hours)
{
    for (int day = 0; day < days; day++) {
        patient_rig_live(rig, hours, THERAPY_IN_USE, 16);
        patient_rig_live(rig, 24 - hours, THERAPY_OFF, NAN);
    }
}

/* The gateway goes off with the machine. */
static void use_daily_on_one_strip(struct patient_rig *rig, int days, double hours)
{
    for (int day = 0; day < days; day++) {
        patient_rig_live(rig, hours, THERAPY_IN_USE, 16);
        patient_rig_restart(rig, 24 - hours);
    }
}

static struct patient_rig *round_the_clock_user(void)
{
    struct patient_rig *rig = patient_rig_new("");
    patient_rig_live(rig, 20 * 24 + 1.5, THERAPY_IN_USE, 16);
    assert_headline(rig, "Breathing rate is stable");
    return rig;
}

#define TOLD_AT_0430                                                                           \
    "01-21T04:30 opened: No breathing has been seen for 3.0 h, since 21 January, 01:30; this " \
    "patient's breaks usually last up to 1.0 h. The machine is running. This is no emergency " \
    "alarm, and the patient may be away; check on them.\n"

START_TEST(a_last_breath_at_0130_is_told_by_0430)
{
    AUTO(patient_rig_free) struct patient_rig *rig = round_the_clock_user();
    patient_rig_live(rig, 29, THERAPY_IDLE, NAN);
    assert_told(rig, "no_breathing", TOLD_AT_0430);
    assert_headline(rig, "No breathing seen");

    patient_rig_restart(rig, 0);
    patient_rig_live(rig, 1, THERAPY_IDLE, NAN);
    struct error error;
    ck_assert(actions_acknowledge(&rig->patient, &(struct action){.kind = ACTION_ACK}, &error));
    patient_rig_live(rig, 0.5, THERAPY_IN_USE, 16);
    assert_told(rig, "no_breathing",
                TOLD_AT_0430 "01-22T07:40 resolved: Breathing is seen again since 22 January, "
                             "07:30, after 30.0 h without; its rate is not judged yet.\n");
    ck_assert_str_eq(patient_status_load(&rig->patient).headline, "Not enough data to judge");
}
END_TEST

START_TEST(ten_days_without_use_are_told_though_a_low_notice_is_open)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    use_daily(rig, 20, 16);
    use_daily(rig, 5, 9);
    use_daily(rig, 10, 0);
    assert_told(rig, "use_notice",
                "01-24T00:10 opened: Use of the therapy is low, at 9.0 h a day against the "
                "default 15 h, since 21 January.\n"
                "01-29T00:10 escalated: Use of the therapy has stopped: 0.0 h a day against the "
                "default 15 h, since 26 January.\n");
    assert_told(rig, "no_breathing",
                "01-21T21:00 opened: No breathing has been seen for 12.0 h, since 21 January, "
                "09:00; this patient's breaks usually last up to 8.0 h. The machine is off. This "
                "is no emergency alarm, and the patient may be away; check on them.\n"
                "01-22T00:10 resolved: Breathing is seen again since 22 January, 00:00, after 15.0 "
                "h without; its rate is not judged yet.\n"
                "01-26T07:30 opened: No breathing has been seen for 22.5 h, since 25 January, "
                "09:00; this patient's breaks usually last up to 15.0 h. The machine is off. This "
                "is no emergency alarm, and the patient may be away; check on them.\n");
    assert_headline(rig, "No breathing seen");
}
END_TEST

/* The summaries, from the one with this index on, after which the next came too late. */
static int count_missed_dues(struct patient_rig *rig, size_t first)
{
    json_auto_t *summaries = patient_rig_messages(rig, "slot_summary");
    int missed = 0;
    for (size_t i = first; i + 1 < json_array_size(summaries); i++) {
        const json_t *data = json_object_get(json_array_get(summaries, i), "data");
        missed += strcmp(json_get_text(json_array_get(summaries, i + 1), "timestamp"),
                         json_get_text(data, "next_due")) > 0;
    }
    return missed;
}

START_TEST(a_gateway_on_the_machines_power_strip_says_so_and_still_sees_use_fall)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    use_daily_on_one_strip(rig, 20, 16);
    assert_told(rig, "use_notice", "");
    use_daily_on_one_strip(rig, 14, 5);
    patient_rig_live(rig, 1, THERAPY_IN_USE, 16);
    assert_told(rig, "technical_alert",
                "01-04T06:10 raised: The gateway has power only with the machine: it is off for a "
                "time on most days, and never sees the machine off.\n");
    assert_told(rig, "use_notice",
                "01-24T00:10 opened: Use of the therapy is low, at 5.0 h a day against the "
                "default 15 h, since 21 January. The gateway has power only with the machine, "
                "so its hours without power count as unused.\n");
    json_auto_t *alerts = patient_rig_messages(rig, "technical_alert");
    const json_t *data = json_object_get(json_array_get(alerts, 0), "data");
    ck_assert_str_eq(json_get_text(json_object_get(data, "fault"), "remedy"),
                     "Plug the gateway into another socket, one that is never switched off.");
    assert_headline(rig, "The equipment needs attention");
    struct patient_status status = patient_status_load(&rig->patient);
    ck_assert_str_eq(status.also_open, " Use of the therapy is low.");

    /* Only the first two long outages come as a surprise. */
    ck_assert_int_le(count_missed_dues(rig, 3 * SLOT_KINDS), 2);
    ck_assert_int_eq(count_missed_dues(rig, 22 * SLOT_KINDS), 0);

    use_daily(rig, 2, 5);
    ck_assert(!fault_is_open(&rig->patient, FAULT_GATEWAY_POWER_SHARED));
    assert_headline(rig, "Use of the therapy is low");
}
END_TEST

START_TEST(an_outage_that_may_hold_undated_use_is_not_counted_as_unused)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    struct store *store = rig->patient.store;
    for (int64_t boot = 1; boot <= 3; boot++) {
        struct gap outage = {boot * DAY_S, boot * DAY_S + 10 * HOUR_S};
        store_put_gap(store, GAP_OUTAGE, outage);
        store_put_undated_boot(
            store,
            &(struct undated_boot){boot, "", 0, 30, (double)outage.start_s, (double)outage.end_s});
        store_put_undated_phase(store, boot,
                                &(struct phase){0, 30, boot == 2 ? THERAPY_IN_USE : THERAPY_IDLE});
    }
    size_t count;
    AUTO(free) struct gap *outages = store_gaps(store, GAP_OUTAGE, 0, &count);
    ck_assert_uint_eq(count, 2);
    ck_assert(outages[0].start_s == DAY_S && outages[1].start_s == 3 * DAY_S);
}
END_TEST

START_TEST(a_power_cut_is_no_break_to_report_and_no_shared_socket)
{
    AUTO(patient_rig_free) struct patient_rig *rig = round_the_clock_user();
    for (int cut = 0; cut < 4; cut++) {
        patient_rig_restart(rig, 10);
        patient_rig_live(rig, 1.0 / 6, THERAPY_IDLE, NAN);
        patient_rig_breathe(rig, 3, 16);
    }
    ck_assert_double_eq(rig->patient.presence.break_limit_h, 3);
    assert_told(rig, "no_breathing", "");
    assert_told(rig, "technical_alert", "");
    assert_told(rig, "use_notice", "");
}
END_TEST

START_TEST(an_hour_at_36_is_not_stable_before_or_after_its_slot_ends)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("use: {prescribed_h: 6}");
    use_daily(rig, 16, 8);
    patient_rig_live(rig, 8, THERAPY_IN_USE, 16);
    patient_rig_live(rig, 1, THERAPY_OFF, NAN);
    assert_headline(rig, "Breathing rate is stable");
    patient_rig_live(rig, 1, THERAPY_IN_USE, 36);
    ck_assert_int_eq(patient_status_load(&rig->patient).code, PATIENT_RATE_HIGH);
    patient_rig_live(rig, 14, THERAPY_OFF, NAN);
    patient_rig_live(rig, 9, THERAPY_IN_USE, 16);
    assert_headline(rig, "Breathing rate is high, not yet confirmed");
}
END_TEST

static void run_without_samples(struct patient_rig *rig, int hours)
{
    for (int minute = 0; minute < hours * 60; minute++) {
        rig->patient.now.steady_s += MINUTE_S;
        recorder_tick(&rig->recorder, SLOT_GRACE_S);
    }
}

START_TEST(a_sensor_that_fails_daily_is_no_shared_socket_and_no_low_use)
{
    AUTO(patient_rig_free) struct patient_rig *rig = round_the_clock_user();
    run_without_samples(rig, 19);
    assert_told(rig, "no_breathing",
                "01-21T04:30 opened: No breathing has been seen for 3.0 h, since 21 January, "
                "01:30; this patient's breaks usually last up to 1.0 h. Whether the machine is "
                "running is not known. This is no emergency alarm, and the patient may be away; "
                "check on them.\n");
    for (int day = 0; day < 5; day++) {
        patient_rig_live(rig, 5, THERAPY_IN_USE, 16);
        run_without_samples(rig, 19);
    }
    ck_assert(!rig->patient.presence.power_is_shared);
    assert_told(rig, "use_notice", "");
}
END_TEST

START_TEST(someone_who_uses_it_twice_a_week_is_told_of_only_until_that_is_a_habit)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    rig->phase_s = HOUR_S;
    for (int week = 0; week < 6; week++) {
        use_daily(rig, 1, 8);
        use_daily(rig, 2, 0);
        use_daily(rig, 1, 8);
        use_daily(rig, 3, 0);
    }
    json_auto_t *opened = patient_rig_messages(rig, "no_breathing.opened");
    json_auto_t *notices = patient_rig_messages(rig, "use_notice");
    ck_assert_uint_eq(json_array_size(opened), 5);
    ck_assert_uint_eq(json_array_size(notices), 3);
    use_daily(rig, 3, 0);
    json_auto_t *later = patient_rig_messages(rig, "no_breathing.opened");
    ck_assert_uint_eq(json_array_size(later), 6);
}
END_TEST

START_TEST(a_new_patient_closes_the_notice_with_no_status)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    patient_rig_live(rig, 25, THERAPY_OFF, NAN);
    identity_close_open_alerts(&rig->patient);
    assert_told(rig, "no_breathing",
                "01-02T00:00 opened: No breathing has been seen for 24.0 h, since 1 January, "
                "00:00. The machine is off. This is no emergency alarm, and the patient may be "
                "away; check on them.\n"
                "01-02T01:00 closed: The notice that no breathing has been seen since 1 January, "
                "00:00 is closed because the gateway no longer monitors this patient; this does "
                "not mean that breathing was seen.\n");
    json_auto_t *messages = patient_rig_messages(rig, "no_breathing");
    ck_assert_ptr_nonnull(json_object_get(json_array_get(messages, 0), "status"));
    ck_assert_ptr_null(json_object_get(json_array_get(messages, 1), "status"));
}
END_TEST

START_TEST(a_fault_whose_ending_could_not_be_stored_ends_later)
{
    AUTO(patient_rig_free) struct patient_rig *rig = patient_rig_new("");
    const struct notice *notice = &rig->patient.notices.of[FAULT_LOW_PURITY];
    fault_report(&rig->patient, FAULT_LOW_PURITY, "it is 70%%");
    faults_tick(&rig->patient);
    sql_script(rig->patient.store, "CREATE TRIGGER refuse BEFORE DELETE ON notices "
                                   "BEGIN SELECT raise(ABORT, 'refused'); END");
    fault_clear(&rig->patient, FAULT_LOW_PURITY);
    faults_tick(&rig->patient);
    ck_assert(notice->open);
    rig->patient.events.count = 0; /* the rig takes a dropped record for a failure */

    sql_script(rig->patient.store, "DROP TRIGGER refuse");
    patient_rig_live(rig, 0.1, THERAPY_IN_USE, 16);
    faults_tick(&rig->patient);
    ck_assert(!notice->open);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_fault_whose_ending_could_not_be_stored_ends_later);
    tcase_add_test(tests, a_last_breath_at_0130_is_told_by_0430);
    tcase_add_test(tests, ten_days_without_use_are_told_though_a_low_notice_is_open);
    tcase_add_test(tests, a_gateway_on_the_machines_power_strip_says_so_and_still_sees_use_fall);
    tcase_add_test(tests, an_outage_that_may_hold_undated_use_is_not_counted_as_unused);
    tcase_add_test(tests, a_power_cut_is_no_break_to_report_and_no_shared_socket);
    tcase_add_test(tests, an_hour_at_36_is_not_stable_before_or_after_its_slot_ends);
    tcase_add_test(tests, a_sensor_that_fails_daily_is_no_shared_socket_and_no_low_use);
    tcase_add_test(tests, someone_who_uses_it_twice_a_week_is_told_of_only_until_that_is_a_habit);
    tcase_add_test(tests, a_new_patient_closes_the_notice_with_no_status);
}

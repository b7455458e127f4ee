/* The queues when the config is read again, and the watch on alerts that do not arrive. */
#include "patient/receivers.h"
#include "sql/sql.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

static struct patient_rig *rig_with_alert(void)
{
    struct patient_rig *rig = patient_rig_new("");
    patient_rig_breathe(rig, 21, 16);
    while (!rig->patient.notices.of[NOTICE_RAISED_RATE].open)
        patient_rig_live(rig, 1.0 / 6, THERAPY_IN_USE, 22);
    return rig;
}

static bool is_overdue_after(struct patient_rig *rig, double minutes)
{
    rig->patient.now.steady_s += 60 * minutes;
    receivers_watch_delivery(&(struct delivery_watch){&rig->patient});
    return fault_is_open(&rig->patient, FAULT_ALERT_UNDELIVERED);
}

START_TEST(an_alert_behind_a_message_that_fails_is_overdue_after_half_an_hour)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_alert();
    sql_script(rig->patient.store,
               "UPDATE outbox SET attempts = 1, cause = 'it answered 429' WHERE serial = 1");
    ck_assert(!is_overdue_after(rig, 29));
    ck_assert(is_overdue_after(rig, 2));
}
END_TEST

START_TEST(an_old_alert_is_not_overdue_before_anything_was_tried)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_alert();
    ck_assert(!is_overdue_after(rig, 600));
}
END_TEST

#define OF_TYPE(stage) \
    "serial IN (SELECT serial FROM messages WHERE type = 'breathing_alert." stage "')"

static int64_t entries_sent_after_a_reload(struct patient_rig *rig)
{
    sql_script(rig->patient.store,
               "UPDATE outbox SET entries_sent = 7 WHERE " OF_TYPE("escalated"));
    receivers_take_over_queues(&rig->patient);
    return SQL_NUMBER(rig->patient.store,
                      "SELECT min(entries_sent) FROM outbox WHERE " OF_TYPE("escalated"));
}

START_TEST(a_half_sent_escalation_starts_again_unless_that_would_reopen_its_issue)
{
    AUTO(patient_rig_free) struct patient_rig *rig = rig_with_alert();
    patient_rig_breathe(rig, 2, 28);
    patient_rig_breathe(rig, 6, 16);
    ck_assert_int_eq(entries_sent_after_a_reload(rig), 0);
    sql_script(rig->patient.store,
               "UPDATE outbox SET state = 'delivered' WHERE " OF_TYPE("resolved"));
    ck_assert_int_eq(entries_sent_after_a_reload(rig), 7);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_alert_behind_a_message_that_fails_is_overdue_after_half_an_hour);
    tcase_add_test(tests, an_old_alert_is_not_overdue_before_anything_was_tried);
    tcase_add_test(tests, a_half_sent_escalation_starts_again_unless_that_would_reopen_its_issue);
}

/* The ward's service hours, reminders and escalation, on a given clock. */
#include "base/civil.h"
#include "base/random.h"
#include "model/notice.h"
#include "tests/support/suite.h"
#include "ward/notify/queue.h"
#include "ward/store/cases.h"
#include "ward/store/concerns.h"
#include "ward/store/records.h"
#include "ward/store/tables.h"

enum {
    STEP_S = 10 * MINUTE_S,
};

static const char OFFICE_HOURS[] = "service_hours: Mon-Fri 08:00-18:00, Sat 09:00-13:00\n";

struct ward_rig {
    struct store *db;
    struct ward_settings settings;
    int64_t now_s;
    bool is_mail_down, is_lead_down; /* the second is of the address for escalations alone */
    char told[8192];                 /* a line for each item that has been sent */
    int mails;
};

static int64_t time_of(const char *text)
{
    int64_t time_s;
    ck_assert(civil_parse_time(text, &time_s));
    return time_s;
}

static void use_london(void)
{
    struct error error;
    ck_assert_msg(civil_use_zone("Europe/London", &error), "%s", error.text);
}

static void rig_start(struct ward_rig *rig, const char *now, const char *more_settings)
{
    use_london();
    *rig = (struct ward_rig){.now_s = time_of(now)};
    char yaml[512];
    snprintf(yaml, sizeof yaml,
             "smtp_url: smtp://127.0.0.1\nmail_from: ward@example.org\n"
             "mail_nurses: nurses@example.org\nmail_escalation: lead@example.org\n%s",
             more_settings);
    struct error error;
    ck_assert_msg(ward_settings_parse(yaml, strlen(yaml), &rig->settings, &error), "%s",
                  error.text);
    rig->db = tables_open(":memory:", &error);
    ck_assert_msg(rig->db, "%s", error.text);
    SQL_RUN(rig->db, "INSERT INTO accounts (name, role, hash) VALUES ('ann', 'nurse', '')");
}

static void rig_finish(struct ward_rig *rig)
{
    struct error error;
    ck_assert_msg(store_check(rig->db, &error), "%s", error.text);
    store_close(rig->db);
}

/* The patient is made with their first notice, and is never overdue. */
static void raise_notice(struct ward_rig *rig, int patient, const char *kind, const char *group)
{
    static const char *const statements[] = {
        "INSERT OR IGNORE INTO gateways (id, secret, enrolled_s) VALUES ('gw' || ?1, 's', ?2)",
        "INSERT OR IGNORE INTO people (id, seen_s) VALUES (?1, ?2)",
        ("INSERT OR IGNORE INTO stretches (id, person, gateway, monitoring_id, due_s) "
         "VALUES (?1, ?1, 'gw' || ?1, '', 2 * ?2)"),
        "UPDATE gateways SET stretch = ?1, heard_s = ?2 WHERE id = 'gw' || ?1",
        "UPDATE people SET stretch = ?1, seen_s = ?2 WHERE id = ?1",
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        SQL_RUN(rig->db, statements[i], WHOLE(patient), WHOLE(rig->now_s));
    SQL_RUN(rig->db,
            "INSERT INTO concerns (stretch, id, kind, title, list_group, sentence, remedy, told_s, "
            "first_s, ends_when_acknowledged) VALUES (?1, ?3 || ' ' || ?2, ?3, '', ?4, '', '', ?2, "
            "?2, 0)",
            WHOLE(patient), WHOLE(rig->now_s), TEXT(kind), TEXT(group));
}

static void deliver(struct ward_rig *rig)
{
    if (rig->is_mail_down) {
        SQL_RUN(rig->db, "UPDATE notifications SET failures = failures + 1");
        return;
    }
    SQL_ROWS(
        rows, rig->db,
        "SELECT substr(recipient, 1, instr(recipient, '@') - 1), value ->> 'kind', "
        "substr(value ->> 'link', instr(value ->> 'link', '/patients/') + 10) "
        "FROM notifications, json_each(body, '$.items') WHERE NOT (?1 AND recipient GLOB 'lead@*') "
        "ORDER BY serial, key",
        WHOLE(rig->is_lead_down));
    while (sql_next_row(&rows)) {
        text_append(rig->told, sizeof rig->told, "%s", civil_time_text(rig->now_s).text + 8);
        for (int column = 0; column < 3; column++)
            text_append(rig->told, sizeof rig->told, " %s", sql_text(&rows));
        text_append(rig->told, sizeof rig->told, "\n");
    }
    rig->mails +=
        SQL_RUN(rig->db, "DELETE FROM notifications WHERE NOT (?1 AND recipient GLOB 'lead@*')",
                WHOLE(rig->is_lead_down));
    SQL_RUN(rig->db, "UPDATE notifications SET failures = failures + 1");
}

/* The ward works up to that time, but not at it. */
static void run_until(struct ward_rig *rig, const char *time)
{
    for (int64_t end_s = time_of(time); rig->now_s < end_s; rig->now_s += STEP_S) {
        cases_gather(rig->db, rig->now_s);
        notify_queue_news(rig->db, &rig->settings, 0, rig->now_s);
        deliver(rig);
    }
}

static void record(struct ward_rig *rig, int patient, enum entry_type type, const char *follow_up)
{
    struct ward_record shown;
    ck_assert(records_load(rig->db, patient, &shown));
    concerns_acknowledge(rig->db, &shown, "ann", rig->now_s);
    struct case_entry entry = case_entry_new(type, "ann", rig->now_s);
    entry.means = type <= ENTRY_NO_ANSWER ? "phone" : NULL;
    entry.next_s = follow_up ? time_of(follow_up) : 0;
    cases_record(rig->db, patient, &entry);
}

START_TEST(a_week_in_which_the_clocks_go_forward)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-03-26T00:00:00+00:00", OFFICE_HOURS);
    run_until(&rig, "2026-03-27T17:30:00+00:00"); /* Friday */
    raise_notice(&rig, 1, "use", "use");
    run_until(&rig, "2026-03-29T00:30:00+00:00"); /* Sunday, half an hour before the change */
    raise_notice(&rig, 2, "raised_rate", "breathing");
    run_until(&rig, "2026-03-29T04:00:00+01:00");
    record(&rig, 2, ENTRY_NO_ANSWER, NULL);
    run_until(&rig, "2026-03-29T04:30:00+01:00");
    record(&rig, 2, ENTRY_NO_ANSWER, NULL);
    run_until(&rig, "2026-03-29T05:30:00+01:00");
    record(&rig, 2, ENTRY_REACHED, "2026-03-31T00:00:00+01:00");
    raise_notice(&rig, 3, "sensor_lost", "equipment");
    run_until(&rig, "2026-03-30T22:00:00+01:00");
    raise_notice(&rig, 2, "use", "use");
    run_until(&rig, "2026-03-31T08:30:00+01:00");
    record(&rig, 1, ENTRY_TAKEN, NULL);
    record(&rig, 2, ENTRY_NOTE, NULL);
    run_until(&rig, "2026-04-02T12:00:00+01:00");
    ck_assert_str_eq(rig.told, "27T17:30:00+00:00 nurses use_notice 1\n"
                               "28T09:00:00+00:00 nurses reminder 1\n"
                               "28T10:00:00+00:00 nurses escalation 1\n"
                               "28T10:00:00+00:00 lead escalation 1\n"
                               "29T00:30:00+00:00 nurses breathing_alert 2\n"
                               "29T02:30:00+01:00 nurses reminder 2\n"
                               "29T03:30:00+01:00 nurses escalation 2\n"
                               "29T03:30:00+01:00 lead escalation 2\n"
                               "29T05:00:00+01:00 nurses reminder 2\n"
                               "30T08:00:00+01:00 nurses technical_alert 3\n"
                               "30T08:00:00+01:00 nurses escalation 1\n"
                               "30T08:00:00+01:00 lead escalation 1\n"
                               "31T08:00:00+01:00 nurses use_notice 2\n"
                               "31T08:00:00+01:00 nurses escalation 1\n"
                               "31T08:00:00+01:00 lead escalation 1\n");
}
END_TEST

START_TEST(with_no_service_hours_every_hour_is_one)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-10-25T01:30:00+01:00", "remind_after_min: 40\n");
    raise_notice(&rig, 1, "use", "use");
    run_until(&rig, "2026-10-25T12:00:00+00:00");
    ck_assert_str_eq(rig.told, "25T01:30:00+01:00 nurses use_notice 1\n"
                               "25T01:10:00+00:00 nurses reminder 1\n"
                               "25T01:50:00+00:00 nurses escalation 1\n"
                               "25T01:50:00+00:00 lead escalation 1\n");
}
END_TEST

START_TEST(further_news_does_not_put_off_an_escalation)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-01T09:00:00+01:00", "");
    raise_notice(&rig, 1, "raised_rate", "breathing");
    run_until(&rig, "2026-06-01T09:50:00+01:00");
    raise_notice(&rig, 1, "use", "use");
    run_until(&rig, "2026-06-01T10:50:00+01:00");
    SQL_RUN(rig.db, "UPDATE concerns SET level = 2 WHERE kind = 'raised_rate'");
    run_until(&rig, "2026-06-01T12:00:00+01:00");
    assert_contains(rig.told, "01T11:00:00+01:00 lead escalation 1\n");
}
END_TEST

START_TEST(news_in_a_case_that_is_put_off_is_followed_up_too)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-01T09:00:00+01:00", "");
    raise_notice(&rig, 1, "raised_rate", "breathing");
    run_until(&rig, "2026-06-01T09:10:00+01:00");
    record(&rig, 1, ENTRY_REACHED, "2026-06-08T00:00:00+01:00");
    run_until(&rig, "2026-06-02T03:00:00+01:00");
    SQL_RUN(rig.db, "UPDATE concerns SET level = 2, told_s = ?1", WHOLE(rig.now_s));
    run_until(&rig, "2026-06-02T06:00:00+01:00");
    assert_contains(rig.told, "02T04:00:00+01:00 nurses reminder 1\n");
    assert_contains(rig.told, "02T05:00:00+01:00 lead escalation 1\n");
}
END_TEST

START_TEST(an_outage_of_the_ward_causes_no_flood)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-01T09:00:00+01:00", "");
    for (int patient = 1; patient <= 30; patient++)
        raise_notice(&rig, patient, "raised_rate", "breathing");
    run_until(&rig, "2026-06-01T09:10:00+01:00");
    rig.now_s += 5 * DAY_S;
    run_until(&rig, "2026-06-06T10:10:00+01:00");
    ck_assert_int_eq(rig.mails, 2); /* the alerts, and their reminders */
    run_until(&rig, "2026-06-07T09:00:00+01:00");
    ck_assert_int_eq(rig.mails, 4);
}
END_TEST

START_TEST(an_outage_of_the_mail_adds_two_mails_and_loses_no_escalation)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-01T00:00:00+01:00", "");
    rig.is_mail_down = true;
    for (int patient = 1; patient <= 10; patient++) {
        raise_notice(&rig, patient, "raised_rate", "breathing");
        run_until(&rig, civil_time_text(rig.now_s + (int64_t)4 * HOUR_S).text);
    }
    rig.is_mail_down = false;
    run_until(&rig, civil_time_text(rig.now_s + HOUR_S).text);
    ck_assert_int_eq(rig.mails, 10 + 2 + 1); /* the last is the nurses' copy of the escalations */
    for (int patient = 1; patient <= 10; patient++) {
        char line[32];
        snprintf(line, sizeof line, "lead escalation %d\n", patient);
        assert_contains(rig.told, line);
    }
}
END_TEST

START_TEST(an_address_that_is_down_keeps_no_escalation_from_the_others)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-01T00:00:00+01:00", "");
    rig.is_lead_down = true;
    raise_notice(&rig, 1, "raised_rate", "breathing");
    run_until(&rig, "2026-06-01T03:00:00+01:00");
    *rig.told = '\0';
    raise_notice(&rig, 2, "raised_rate", "breathing");
    run_until(&rig, "2026-06-01T09:00:00+01:00");
    rig.is_lead_down = false;
    run_until(&rig, "2026-06-01T15:00:00+01:00");
    ck_assert_str_eq(rig.told, "01T03:00:00+01:00 nurses breathing_alert 2\n"
                               "01T04:00:00+01:00 nurses reminder 2\n"
                               "01T05:00:00+01:00 nurses escalation 2\n"
                               "01T09:00:00+01:00 lead escalation 1\n"
                               "01T09:10:00+01:00 nurses escalation 2\n"
                               "01T09:10:00+01:00 lead escalation 2\n");
}
END_TEST

START_TEST(no_service_hours_hold_back_a_breathing_alert)
{
    struct random random = {(uint64_t)_i};
    char hours[96];
    snprintf(hours, sizeof hours, "service_hours: Wed %02d:00-%02d:30\n",
             (int)random_between(&random, 0, 24), (int)random_between(&random, 0, 24));
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-03-26T00:00:00+00:00", hours);
    rig.now_s += (int64_t)random_between(&random, 0, 7 * DAY_S);
    raise_notice(&rig, 1, _i % 2 ? "low_rate" : "no_breathing",
                 _i % 2 ? "breathing" : "no_breathing");
    for (int hour = 0; hour <= 2; hour++) {
        ck_assert_int_eq(rig.mails, hour);
        run_until(&rig, civil_time_text(rig.now_s + HOUR_S).text);
    }
    assert_contains(rig.told, "lead escalation 1");
}
END_TEST

START_TEST(wrong_oxygen_does_not_wait_for_monday)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-06T22:00:00+01:00", OFFICE_HOURS);
    raise_notice(&rig, 1, notice_types[NOTICE_FLOW_HIGH].key, "use");
    raise_notice(&rig, 2, notice_types[FAULT_TUBE_BLOCKED].key, "equipment");
    raise_notice(&rig, 3, notice_types[NOTICE_OXIMETER_UNWORN].key, "use");
    raise_notice(&rig, 4, notice_types[FAULT_LAMP_FAILED].key, "equipment");
    run_until(&rig, "2026-06-06T23:30:00+01:00");
    ck_assert_str_eq(rig.told, "06T22:00:00+01:00 nurses technical_alert 2\n"
                               "06T22:00:00+01:00 nurses high_flow_notice 1\n"
                               "06T23:00:00+01:00 nurses reminder 1\n"
                               "06T23:00:00+01:00 nurses reminder 2\n");
}
END_TEST

START_TEST(the_mail_names_a_blocked_tube)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-06T22:00:00+01:00", OFFICE_HOURS);
    raise_notice(&rig, 1, notice_types[FAULT_TUBE_BLOCKED].key, "equipment");
    notify_queue_news(rig.db, &rig.settings, rig.now_s, rig.now_s);
    SQL_ROWS(rows, rig.db, "SELECT body ->> 'subject' FROM notifications");
    ck_assert(sql_next_row(&rows));
    assert_contains(sql_text(&rows), "No oxygen: the tube is blocked");
}
END_TEST

START_TEST(a_case_that_is_handed_over_is_told_until_it_is_taken)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-01T09:00:00+01:00", "");
    for (int patient = 1; patient <= 3; patient++)
        raise_notice(&rig, patient, "low_rate", "breathing");
    run_until(&rig, "2026-06-01T09:30:00+01:00");
    *rig.told = '\0';
    record(&rig, 3, ENTRY_REACHED, "2026-06-02T00:00:00+01:00");
    for (int patient = 1; patient <= 3; patient++)
        record(&rig, patient, ENTRY_HANDED_OVER, NULL);
    record(&rig, 2, ENTRY_TAKEN, NULL);
    run_until(&rig, "2026-06-02T09:00:00+01:00");
    ck_assert_str_eq(rig.told, "01T10:30:00+01:00 nurses reminder 1\n"
                               "01T11:30:00+01:00 nurses escalation 1\n"
                               "01T11:30:00+01:00 lead escalation 1\n");
}
END_TEST

START_TEST(a_notice_that_outlasts_the_excuse_of_a_pause_gets_a_case)
{
    CLEANUP(rig_finish) struct ward_rig rig;
    rig_start(&rig, "2026-06-01T09:00:00+01:00", "");
    raise_notice(&rig, 1, "use", "use");
    SQL_RUN(rig.db,
            "INSERT INTO pauses (person, reason, first_day, back_day, start_s, end_s, state) "
            "VALUES (1, 'holiday', 0, 0, 0, ?1, 'ended')",
            WHOLE(rig.now_s));
    SQL_RUN(rig.db, "UPDATE stretches SET last_s = ?1", WHOLE(rig.now_s));
    run_until(&rig, "2026-06-01T12:00:00+01:00");
    rig.now_s += 5 * DAY_S;
    SQL_RUN(rig.db, "UPDATE stretches SET last_s = ?1", WHOLE(rig.now_s));
    run_until(&rig, "2026-06-06T13:30:00+01:00");
    ck_assert_str_eq(rig.told, "06T12:00:00+01:00 nurses use_notice 1\n"
                               "06T13:00:00+01:00 nurses reminder 1\n");
}
END_TEST

static int open_minutes(const char *text, const char *monday)
{
    struct service_hours hours;
    struct error error;
    ck_assert_msg(service_hours_parse(text, &hours, &error), "%s", error.text);
    int32_t day;
    ck_assert(civil_parse_date(monday, &day));
    int minutes = 0;
    for (int64_t at_s = civil_local_time(day, 0); at_s < civil_local_time(day + 7, 0); at_s += 600)
        minutes += 10 * service_hours_include(&hours, at_s);
    return minutes;
}

START_TEST(service_hours_follow_the_wall_clock)
{
    use_london();
    ck_assert_int_eq(open_minutes("", "2026-06-01"), WEEK_MIN);
    ck_assert_int_eq(open_minutes("mon - FRI 8:00 - 18:00; Sat 09:00-13:30", "2026-06-01"), 3270);
    ck_assert_int_eq(open_minutes("Sat-Mon 00:00-24:00", "2026-06-01"), 3 * 24 * 60);
    ck_assert_int_eq(open_minutes("Sun 22:00-06:00", "2026-06-01"), 8 * 60);
    ck_assert_int_eq(open_minutes("Sat 22:00-06:00", "2026-03-23"), 7 * 60);
    ck_assert_int_eq(open_minutes("Sat 22:00-06:00", "2026-10-19"), 9 * 60);
}
END_TEST

START_TEST(wrong_service_hours_are_named)
{
    static const char *const wrong[] = {
        "8-18",           "Mon 08:00",       "Mon 08:00-08:00", "Mon 08:00-25:00",
        "Mon 8:5-18:00",  "Mun 08:00-18:00", "Mon 08:00-18:60", "Mon 08:00-18:00 Tue 08:00-18:00",
        "Mon 24:00-0:00", "Mon 08:00-18:00,"};
    struct service_hours hours;
    struct error error;
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        ck_assert_msg(!service_hours_parse(wrong[i], &hours, &error), "%s", wrong[i]);
    struct ward_settings settings;
    static const char yaml[] = "service_hours: Mon 08:00-18:00, Sat mornings\n";
    ck_assert(!ward_settings_parse(yaml, strlen(yaml), &settings, &error));
    assert_contains(error.text, "service_hours: 'Sat mornings' is not days and hours");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_week_in_which_the_clocks_go_forward);
    tcase_add_test(tests, with_no_service_hours_every_hour_is_one);
    tcase_add_test(tests, further_news_does_not_put_off_an_escalation);
    tcase_add_test(tests, news_in_a_case_that_is_put_off_is_followed_up_too);
    tcase_add_test(tests, an_outage_of_the_ward_causes_no_flood);
    tcase_add_test(tests, an_outage_of_the_mail_adds_two_mails_and_loses_no_escalation);
    tcase_add_test(tests, an_address_that_is_down_keeps_no_escalation_from_the_others);
    tcase_add_loop_test(tests, no_service_hours_hold_back_a_breathing_alert, 0, 10);
    tcase_add_test(tests, wrong_oxygen_does_not_wait_for_monday);
    tcase_add_test(tests, the_mail_names_a_blocked_tube);
    tcase_add_test(tests, a_case_that_is_handed_over_is_told_until_it_is_taken);
    tcase_add_test(tests, a_notice_that_outlasts_the_excuse_of_a_pause_gets_a_case);
    tcase_add_test(tests, service_hours_follow_the_wall_clock);
    tcase_add_test(tests, wrong_service_hours_are_named);
}

/* What the care team is told of the oximeter itself: a flat battery, and a habit that stops. */
#include <math.h>

#include "base/civil.h"
#include "patient/identity.h"
#include "patient/oximeter_watch.h"
#include "patient/status.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"
#include "trend/words.h"

static const char ADDRESS[] = "C4:7F:51:02:9A:3E";

/* `days` has an x for each day with a reading, at noon. The result counts from the last. */
static int days_until_stopped(const char *days)
{
    struct oximeter_habit habit = {0};
    int64_t noon_s = (int64_t)20500 * DAY_S + 12 * HOUR_S;
    for (; *days; days++, noon_s += DAY_S)
        if (*days == 'x')
            oximeter_habit_add(&habit, noon_s);
    for (int passed = 0; passed < 100; passed++)
        if (oximeter_habit_has_stopped(&habit, habit.last_s + (int64_t)passed * DAY_S))
            return passed;
    return -1;
}

START_TEST(the_wait_follows_the_patients_own_habit)
{
    ck_assert_int_eq(days_until_stopped(""), -1);
    ck_assert_int_eq(days_until_stopped("xxx"), -1);
    ck_assert_int_eq(days_until_stopped("xxxx"), 3);
    ck_assert_int_eq(days_until_stopped("xxxxx..xxxxx..xxxxx"), 7);
    ck_assert_int_eq(days_until_stopped("x......x......x......x"), 15);
    ck_assert_int_eq(days_until_stopped("xxxx..........xxxx"), 3);
    ck_assert_int_eq(days_until_stopped("x.x...x.....x"), 9);
    ck_assert_int_eq(days_until_stopped("x.....x...x.x"), 9);
    ck_assert_int_eq(days_until_stopped("xxx........................x"), 3);
    ck_assert_int_eq(days_until_stopped("xxx.........................x"), -1);
    ck_assert_int_eq(days_until_stopped("xxxxxxxx...............................xx"), -1);
}
END_TEST

START_TEST(a_clock_that_was_days_ahead_starts_the_habit_again)
{
    struct oximeter_habit habit = {(int64_t)20500 * DAY_S, 15};
    oximeter_habit_add(&habit, habit.last_s - HOUR_S);
    ck_assert_int_eq(habit.days, 15);
    oximeter_habit_add(&habit, habit.last_s - 2 * DAY_S);
    ck_assert_int_eq(habit.days, 1);
}
END_TEST

static struct patient_rig *rig;
static struct oximeter_watch watch;

static void tick(void)
{
    oximeter_watch_tick(&watch);
    faults_tick(&rig->patient);
}

static void pair(const char *address)
{
    struct error error;
    ck_assert(oximeter_watch_pair(&watch, address, &error));
    tick();
}

static void start(void)
{
    rig = patient_rig_new("");
    watch = (struct oximeter_watch){&rig->patient};
    pair(ADDRESS);
}

static void pass_hours(double hours)
{
    patient_rig_live(rig, hours, THERAPY_IN_USE, 16);
    tick();
}

static void restart(void)
{
    patient_rig_restart(rig, 0);
    watch = (struct oximeter_watch){&rig->patient};
    tick();
}

static void wear_for_days(int days)
{
    for (int day = 0; day < days; day++) {
        patient_rig_live(rig, 24, THERAPY_IN_USE, 16 + 0.3 * (day % 3));
        oximeter_watch_note_worn(&watch);
        tick();
    }
}

/* `stages` is what follows the dot in each message of that type so far. */
static void assert_told(const char *type, const char *stages)
{
    json_auto_t *messages = patient_rig_messages(rig, type);
    char told[128] = "";
    for (size_t i = 0; i < json_array_size(messages); i++)
        WRITE(told, "%s%s", i ? " " : "",
              strchr(json_get_text(json_array_get(messages, i), "type"), '.') + 1);
    ck_assert_str_eq(told, stages);
}

START_TEST(a_habit_that_stops_is_told_once_and_is_not_stable)
{
    start();
    wear_for_days(5);
    pass_hours(71);
    assert_told("oximeter_notice", "");
    restart();
    pass_hours(1);
    pass_hours(24);
    restart();
    assert_told("oximeter_notice", "opened");
    assert_told("technical_alert", "");
    struct patient_status status = patient_status_load(&rig->patient);
    ck_assert_int_eq(status.code, PATIENT_USE_CHANGED);
    assert_contains(status.sentence, "no reading since 6 January");
    wear_for_days(1);
    assert_told("oximeter_notice", "opened resolved");
    pass_hours(72);
    assert_told("oximeter_notice", "opened resolved opened");
    pair("");
    assert_told("oximeter_notice", "opened resolved opened closed");
    patient_rig_free(rig);
}
END_TEST

START_TEST(after_two_more_weeks_none_is_expected)
{
    start();
    wear_for_days(4);
    pass_hours(72);
    pass_hours(14 * 24 - 1);
    assert_told("oximeter_notice", "opened");
    pass_hours(1);
    pass_hours(24);
    assert_told("oximeter_notice", "opened closed");
    ck_assert_str_eq(watch.paired.address, ADDRESS);
    patient_rig_free(rig);
}
END_TEST

START_TEST(a_flat_battery_is_told_until_it_is_seen_charged)
{
    start();
    oximeter_watch_note_battery(&watch, 11, false);
    oximeter_watch_note_battery(&watch, 3, true);
    oximeter_watch_note_battery(&watch, NAN, false);
    tick();
    ck_assert(!fault_is_open(&rig->patient, FAULT_OXIMETER_BATTERY));
    oximeter_watch_note_battery(&watch, 10, false);
    restart();
    pass_hours(0.5);
    assert_told("technical_alert", "");
    oximeter_watch_note_battery(&watch, NAN, false);
    oximeter_watch_note_battery(&watch, 24, false);
    pass_hours(0.5);
    assert_told("technical_alert", "raised");
    oximeter_watch_note_battery(&watch, 25, false);
    tick();
    assert_told("technical_alert", "raised cleared");
    patient_rig_free(rig);
}
END_TEST

START_TEST(a_new_patient_inherits_no_oximeter_habit_or_battery)
{
    start();
    wear_for_days(4);
    oximeter_watch_note_battery(&watch, 2, false);
    tick();
    pass_hours(72);
    assert_contains(rig->patient.notices.of[NOTICE_OXIMETER_UNWORN].sentence, "last seen flat");
    struct error error;
    recorder_forget(&rig->recorder);
    ck_assert(identity_erase(&rig->patient, &(struct action){.kind = ACTION_NEW_PATIENT}, &error));
    tick();
    ck_assert_str_eq(watch.paired.address, "");
    ck_assert_int_eq(watch.paired.habit.days, 0);
    ck_assert(!notices_any(&rig->patient.notices, NULL));
    patient_rig_free(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_wait_follows_the_patients_own_habit);
    tcase_add_test(tests, a_clock_that_was_days_ahead_starts_the_habit_again);
    tcase_add_test(tests, a_habit_that_stops_is_told_once_and_is_not_stable);
    tcase_add_test(tests, after_two_more_weeks_none_is_expected);
    tcase_add_test(tests, a_flat_battery_is_told_until_it_is_seen_charged);
    tcase_add_test(tests, a_new_patient_inherits_no_oximeter_habit_or_battery);
}

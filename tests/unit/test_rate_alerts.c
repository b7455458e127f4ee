/* Courses on which a nurse must not be misled, from phases to the sentences that are sent. */
#include <math.h>

#include "base/civil.h"
#include "base/text.h"
#include "patient/actions.h"
#include "patient/limits.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"
#include "uplink/json.h"

static struct patient_rig *rig;
static size_t messages_read;
static bool was_stable; /* in a headline among the messages that were read last */

/* It stores only five phases a slot, to be quick. */
static void start(void)
{
    rig = patient_rig_new("");
    rig->phase_s = 20 * MINUTE_S;
    rig->patient.settings.phase_interval_s = 90 * MINUTE_S;
    messages_read = 0;
}

static void stop(void)
{
    patient_rig_free(rig);
}

/* Whole days with a rate in each slot, or NAN for a slot without use. */
static void live(int days, double night_bpm, double day_bpm, double evening_bpm)
{
    const double rates_bpm[] = {night_bpm, day_bpm, evening_bpm};
    for (int slot = 0; slot < 3 * days; slot++) {
        double rate_bpm = rates_bpm[slot % 3];
        patient_rig_live(rig, 8, isnan(rate_bpm) ? THERAPY_OFF : THERAPY_IN_USE, rate_bpm);
    }
}

static void breathe(int days, double rate_bpm)
{
    live(days, rate_bpm, rate_bpm, rate_bpm);
}

static bool is_on_the_rate(const json_t *message)
{
    return json_object_get(json_object_get(message, "data"), "episode") != NULL;
}

static const char *headline_of(const json_t *message)
{
    return json_get_text(json_object_get(message, "status"), "headline");
}

/* A line for each alert on the rate since the last call. */
static const char *news(void)
{
    static char text[2048];
    text[0] = '\0';
    was_stable = false;
    json_auto_t *messages = patient_rig_messages(rig, "");
    for (; messages_read < json_array_size(messages); messages_read++) {
        const json_t *message = json_array_get(messages, messages_read);
        was_stable |= strstr(headline_of(message), "stable") != NULL;
        if (is_on_the_rate(message))
            text_append(text, sizeof text, "%s: %s\n", json_get_text(message, "type"),
                        json_get_text(message, "sentence"));
    }
    return text;
}

/* Each takes all the alerts since the last check. In between, no headline said "stable". */
#define assert_told(lines)             \
    do {                               \
        const char *told = news();     \
        ck_assert_str_eq(told, lines); \
        ck_assert(!was_stable);        \
    } while (0)

/* For a time in which the patient was also rightly called stable. */
#define assert_told_and_stable(lines)  \
    do {                               \
        const char *told = news();     \
        ck_assert_str_eq(told, lines); \
        ck_assert(was_stable);         \
    } while (0)

#define CHECK_ON_THEM " This is no emergency alarm; check on the patient.\n"

static void rebaseline(void)
{
    struct error error;
    ck_assert(
        actions_rebaseline(&rig->patient, &(struct action){.kind = ACTION_REBASELINE}, &error));
}

static bool set_limits(double low_bpm, double high_bpm, struct error *error)
{
    return limits_set(&rig->patient, (struct rate_limits){low_bpm, high_bpm}, &(struct action){0},
                      error);
}

START_TEST(a_collapse_inside_an_alert_has_an_alert_of_its_own)
{
    breathe(20, 16);
    breathe(3, 24);
    assert_told_and_stable(
        "breathing_alert.opened: Breathing rate has been about 24.0/min, 50% above the usual "
        "16.0/min, from 21 January, 00:00 to 21 January, 02:40." CHECK_ON_THEM);
    breathe(5, 7);
    assert_told(
        "low_rate_alert.opened: Breathing rate has been about 7.0/min, below the limit of 8/min, "
        "against the usual 16.0/min, from 24 January, 00:00 to 24 January, 01:40." CHECK_ON_THEM);
    breathe(3, 16);
    assert_told_and_stable(
        "breathing_alert.resolved: Back to usual: evening breathing rate is 16.0/min "
        "against the usual 16.0/min, after a rise that began on 21 January.\n"
        "low_rate_alert.resolved: Back to usual: evening breathing rate is 16.0/min "
        "against the usual 16.0/min, after a low rate that began on 24 January.\n");
}
END_TEST

START_TEST(a_collapse_that_stops_short_of_the_limit_is_told_too)
{
    breathe(3, 16);
    breathe(3, 24);
    news();
    breathe(3, 9);
    assert_told("breathing_alert.escalated: Now slower than usual: night-time breathing rate is "
                "9.0/min against the provisional usual 16.0/min, after a rise that began on 4 "
                "January.\n");
}
END_TEST

START_TEST(a_rebaseline_closes_both_alerts_but_does_not_accept_a_rate_beyond_a_limit)
{
    breathe(1, 35);
    breathe(1, 7);
    assert_told("breathing_alert.opened: Breathing rate has been about 35.0/min, at or above the "
                "limit of 30/min, from 1 January, 00:00 to 1 January, 01:20." CHECK_ON_THEM
                "low_rate_alert.opened: Breathing rate has been about 7.0/min, below the limit of "
                "8/min, from 2 January, 00:00 to 2 January, 01:40." CHECK_ON_THEM);
    rebaseline();
    breathe(1, 7);
    assert_told("breathing_alert.closed: The alert on the breathing rate, raised since 1 January,"
                " is closed because a new baseline was asked for; this does not mean recovery.\n"
                "low_rate_alert.closed: The alert on the breathing rate, low since 2 January, is "
                "closed because a new baseline was asked for; this does not mean recovery.\n"
                "low_rate_alert.opened: Evening breathing rate is 7.0/min, below the limit of "
                "8/min, and has been low since 2 January.\n");
}
END_TEST

START_TEST(a_rebaseline_just_after_a_slot_has_ended_does_not_reopen_the_alert)
{
    breathe(16, 16);
    breathe(2, 24);
    rebaseline();
    news();
    breathe(2, 24);
    assert_told("");
}
END_TEST

START_TEST(a_rate_of_35_from_the_first_day_never_becomes_usual)
{
    breathe(32, 35);
    assert_told("breathing_alert.opened: Breathing rate has been about 35.0/min, at or above the "
                "limit of 30/min, from 1 January, 00:00 to 1 January, 01:20." CHECK_ON_THEM);
    breathe(3, 22);
    assert_told("breathing_alert.closed: Closed, as the rate is inside the limits; what is usual "
                "is not known: evening breathing rate is 22.0/min, after a high rate that began "
                "on 1 January.\n");
}
END_TEST

START_TEST(a_rise_in_the_first_week_is_told)
{
    breathe(3, 16);
    for (int day = 1; day <= 4; day++)
        breathe(1, 16 + 1.4 * day);
    breathe(12, 22);
    assert_told("breathing_alert.opened: Night-time breathing rate is 20.2/min, 26% above the "
                "provisional usual 16.0/min, and rising since 5 January.\n");
}
END_TEST

START_TEST(a_rebaseline_after_a_discharge_leaves_no_blind_days)
{
    breathe(20, 16);
    breathe(6, NAN);
    assert_told_and_stable("");
    rebaseline();
    breathe(3, 22);
    assert_told("breathing_alert.opened: Night-time breathing rate is 22.0/min, 38% above the "
                "earlier usual 16.0/min, after a sudden rise on 27 January.\n");
}
END_TEST

START_TEST(a_relapse_after_a_partial_recovery_is_told)
{
    breathe(20, 16);
    breathe(3, 24.5);
    assert_told_and_stable(
        "breathing_alert.opened: Breathing rate has been about 24.5/min, 53% above the usual "
        "16.0/min, from 21 January, 00:00 to 21 January, 02:40." CHECK_ON_THEM);
    breathe(6, NAN);
    breathe(8, 18.2);
    breathe(4, 24.8);
    patient_rig_restart(rig, 0);
    breathe(3, 24.8);
    assert_told(
        "breathing_alert.escalated: Rising again: breathing rate has been about 24.8/min, 55% "
        "above the usual 16.0/min, from 7 February, 00:00 to 7 February, 02:40." CHECK_ON_THEM);
}
END_TEST

START_TEST(another_slot_cannot_vouch_for_one_that_is_no_longer_measured)
{
    breathe(20, 16);
    live(4, 24, 16, 16);
    assert_told_and_stable(
        "breathing_alert.opened: Breathing rate has been about 24.0/min, 50% above the usual "
        "16.0/min, from 21 January, 00:00 to 21 January, 02:40." CHECK_ON_THEM);
    live(27, NAN, 16, 16);
    assert_told("");
    live(1, NAN, 16, 16);
    assert_told("breathing_alert.closed: Closed without recovery, as the time of day that showed "
                "it is no longer measured: daytime breathing rate is 16.0/min against the usual "
                "16.0/min, after a rise that began on 21 January.\n");
}
END_TEST

/* The recovery comes on the day that the episode would be closed, or just after. */
START_TEST(a_recovery_around_day_28_is_one_and_hides_no_later_rise)
{
    breathe(20, 16);
    breathe(3, 22);
    assert_told_and_stable(
        "breathing_alert.opened: Night-time breathing rate is 22.0/min, 38% above the "
        "usual 16.0/min, and rising since 21 January.\n");
    breathe(_i ? 28 : 26, 22);
    breathe(14, 16);
    if (_i)
        assert_told_and_stable(
            "breathing_alert.closed: Closed without recovery, as the higher rate has lasted "
            "and is the new baseline: night-time breathing rate is 22.0/min, 38% above the "
            "usual 16.0/min, after a rise that began on 21 January.\n");
    else
        assert_told_and_stable(
            "breathing_alert.resolved: Back to usual: evening breathing rate is 16.0/min "
            "against the usual 16.0/min, after a rise that began on 21 January.\n");
    breathe(3, 21);
    if (_i)
        assert_told_and_stable(
            "breathing_alert.opened: Night-time breathing rate is 21.0/min, 31% above the "
            "usual 16.0/min, and rising since 7 March.\n");
    else
        assert_told_and_stable(
            "breathing_alert.opened: Night-time breathing rate is 21.0/min, 31% above the "
            "usual 16.0/min, and rising since 5 March.\n");
}
END_TEST

static void use_twice_a_week(int weeks, double rate_bpm)
{
    for (int day = 0; day < 7 * weeks; day++)
        live(1, day % 7 == 0 || day % 7 == 3 ? rate_bpm : NAN, NAN, NAN);
}

START_TEST(someone_who_uses_oxygen_twice_a_week_is_seen_to_recover)
{
    use_twice_a_week(6, 16);
    use_twice_a_week(2, 22);
    use_twice_a_week(2, 16);
    assert_told("breathing_alert.opened: Night-time breathing rate is 22.0/min, 38% above the "
                "usual 16.0/min, after a sudden rise on 12 February.\n"
                "breathing_alert.resolved: Back to usual: night-time breathing rate is 16.0/min "
                "against the usual 16.0/min, after a rise that began on 12 February. "
                "Overall: use of the therapy is low.\n");
}
END_TEST

START_TEST(fast_daytime_hours_of_a_night_only_user_are_told)
{
    rig->config.use.prescribed_h = 8;
    live(20, 16, NAN, NAN);
    assert_told_and_stable("");
    live(2, 16, _i ? 25 : 33, NAN);
    if (_i)
        assert_told_and_stable(
            "breathing_alert.opened: Breathing rate has been about 25.0/min, 56% above the usual "
            "16.0/min, from 21 January, 08:00 to 21 January, 10:40." CHECK_ON_THEM);
    else
        assert_told_and_stable("breathing_alert.opened: Breathing rate has been about 33.0/min, at "
                               "or above the limit of 30/min, against the usual 16.0/min, from 21 "
                               "January, 08:00 to 21 January, 09:20." CHECK_ON_THEM);
    live(8, 16, _i ? 25 : 33, NAN);
    assert_told("");
}
END_TEST

START_TEST(an_alert_of_the_slots_together_says_what_they_show)
{
    breathe(25, 16);
    breathe(1, 17);
    live(1, 18.9, 17.9, 17.7);
    breathe(1, 16);
    assert_told_and_stable(
        "breathing_alert.opened: Evening breathing rate is 17.7/min, 11% above the usual "
        "16.0/min, and rising since 27 January. Over the last 24 hours it is up by 14% on"
        " average.\n");
}
END_TEST

START_TEST(fast_nights_that_recur_are_not_called_sudden)
{
    breathe(20, 16);
    for (int night = 0; night < 9; night++)
        live(1, night % 3 == 2 ? 22 : 16, 16, 16);
    assert_told_and_stable(
        "breathing_alert.opened: Night-time breathing rate is 22.0/min, 38% above the usual "
        "16.0/min, and has been fast on and off, this time since 29 January.\n");
}
END_TEST

START_TEST(a_rise_that_only_its_length_gives_away_is_not_called_sudden)
{
    for (int day = 0; day < 21; day++)
        live(1, 16 + 1.5 * (1 - day % 3), 16, 16);
    live(5, 20.5, 16, 16);
    assert_told_and_stable(
        "breathing_alert.opened: Night-time breathing rate is 20.5/min, 28% above the usual "
        "16.0/min, and has stayed raised since 22 January.\n");
}
END_TEST

START_TEST(a_patients_own_limits_replace_the_configs_until_they_are_reset)
{
    struct error error;
    ck_assert(!set_limits(NAN, 8, &error));
    ck_assert_str_eq(error.text, "the high limit (8/min) must be from 12 to 60");
    ck_assert(set_limits(NAN, 34, &error));
    breathe(16, 32);
    patient_rig_restart(rig, 0);
    assert_told_and_stable("");
    ck_assert(set_limits(NAN, NAN, &error));
    patient_rig_live(rig, 1, THERAPY_IN_USE, 32);
    assert_told("breathing_alert.opened: Evening breathing rate is 32.0/min, at or above the "
                "limit of 30/min, against the usual 32.0/min, and has been high since 1 "
                "January.\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests, a_collapse_that_stops_short_of_the_limit_is_told_too);
    tcase_add_test(tests, a_collapse_inside_an_alert_has_an_alert_of_its_own);
    tcase_add_test(tests,
                   a_rebaseline_closes_both_alerts_but_does_not_accept_a_rate_beyond_a_limit);
    tcase_add_test(tests, a_rebaseline_just_after_a_slot_has_ended_does_not_reopen_the_alert);
    tcase_add_test(tests, a_rate_of_35_from_the_first_day_never_becomes_usual);
    tcase_add_test(tests, a_rise_in_the_first_week_is_told);
    tcase_add_test(tests, a_rebaseline_after_a_discharge_leaves_no_blind_days);
    tcase_add_test(tests, a_relapse_after_a_partial_recovery_is_told);
    tcase_add_test(tests, another_slot_cannot_vouch_for_one_that_is_no_longer_measured);
    tcase_add_loop_test(tests, a_recovery_around_day_28_is_one_and_hides_no_later_rise, 0, 2);
    tcase_add_test(tests, someone_who_uses_oxygen_twice_a_week_is_seen_to_recover);
    tcase_add_loop_test(tests, fast_daytime_hours_of_a_night_only_user_are_told, 0, 2);
    tcase_add_test(tests, an_alert_of_the_slots_together_says_what_they_show);
    tcase_add_test(tests, fast_nights_that_recur_are_not_called_sudden);
    tcase_add_test(tests, a_rise_that_only_its_length_gives_away_is_not_called_sudden);
    tcase_add_test(tests, a_patients_own_limits_replace_the_configs_until_they_are_reset);
}

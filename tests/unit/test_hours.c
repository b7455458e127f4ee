/* Hours at a dangerous rate, and the courses that must never end as stable, through patient/. */
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/random.h"
#include "patient/actions.h"
#include "patient/limits.h"
#include "patient/status.h"
#include "sql/sql.h"
#include "tests/support/patient_rig.h"
#include "tests/support/suite.h"

/* Inside each slot, and just before, at and after the end of one. */
static const double STARTS_H[] = {0, 4.53, 7.6, 12.2, 15.9, 23.5};

static struct patient_rig *rig;
static struct random chance;
static size_t messages_before; /* the course under test */
static double course_s;        /* when that began */

static double now_s(void)
{
    return rig->patient.now.steady_s + rig->true_offset_s;
}

static void begin_course(void)
{
    json_auto_t *messages = patient_rig_messages(rig, "");
    messages_before = json_array_size(messages);
    course_s = now_s();
}

/* Phases of 30 s that vary as a person's do, of which a share have a rate. */
static void breathe_rated(double hours, double rate_bpm, double rated_share)
{
    rig->phase_s = 30;
    for (long left = lround(hours * 120); left > 0; left--)
        patient_rig_live(rig, 1.0 / 120, THERAPY_IN_USE,
                         random_between(&chance, 0, 1) < rated_share
                             ? rate_bpm * (1 + 0.04 * random_noise(&chance))
                             : NAN);
}

static void breathe(double hours, double rate_bpm)
{
    breathe_rated(hours, rate_bpm, 1);
}

/* In phases of an hour, to be quick. A rate of NAN is time with the machine off. */
static void pass(double hours, double rate_bpm)
{
    rig->phase_s = HOUR_S;
    patient_rig_live(rig, hours, isnan(rate_bpm) ? THERAPY_OFF : THERAPY_IN_USE, rate_bpm);
}

static enum status_code status(void)
{
    return patient_status_load(&rig->patient).code;
}

static void start(void)
{
    rig = patient_rig_new("use: {prescribed_h: 6}");
    chance = (struct random){1};
    begin_course();
}

/* Each test is a process of its own, and so starts from a copy of these days. */
static void live_17_stable_days(void)
{
    start();
    pass(17 * 24, 16);
}

static void stop(void)
{
    patient_rig_free(rig);
}

static void start_anew(void)
{
    stop();
    start();
}

static void be_stable_until(double hour)
{
    pass(floor(hour), 16);
    breathe(hour - floor(hour), 16);
    ck_assert_int_eq(status(), PATIENT_STABLE);
    begin_course();
}

static double time_of(const json_t *message)
{
    int64_t time_s;
    ck_assert(civil_parse_time(json_get_text(message, "timestamp"), &time_s));
    return (double)time_s;
}

static bool says_stable(const json_t *message)
{
    const json_t *verdict = json_object_get(json_object_get(message, "data"), "verdict");
    return strcmp(json_get_text(json_object_get(message, "status"), "code"), "stable") == 0 ||
           strcmp(json_get_text(verdict, "state"), "stable") == 0 ||
           strstr(json_get_text(message, "sentence"), "stable");
}

/* Of the course's messages whose type starts with some text. */
struct told {
    int count, stable;
    double first_h, last_stable_h; /* from the start of the course, or NAN */
    char sentence[512];            /* of the first */
};

static struct told told(const char *type)
{
    struct told found = {.first_h = NAN, .last_stable_h = NAN};
    json_auto_t *messages = patient_rig_messages(rig, "");
    for (size_t i = messages_before; i < json_array_size(messages); i++) {
        const json_t *message = json_array_get(messages, i);
        if (strncmp(json_get_text(message, "type"), type, strlen(type)) != 0)
            continue;
        double hours = (time_of(message) - course_s) / HOUR_S;
        if (found.count++ == 0) {
            found.first_h = hours;
            WRITE(found.sentence, "%s", json_get_text(message, "sentence"));
        }
        if (says_stable(message)) {
            found.stable++;
            found.last_stable_h = hours;
        }
    }
    return found;
}

static void assert_one_alert(const char *family, double within_h)
{
    struct told alerts = told(family);
    ck_assert_int_eq(alerts.count, 1);
    ck_assert_double_le(alerts.first_h, within_h);
    assert_contains(alerts.sentence, "no emergency alarm");
    ck_assert(!(told("").last_stable_h >= alerts.first_h));
}

START_TEST(a_few_hours_at_40_day_after_day_are_one_episode)
{
    be_stable_until(STARTS_H[_i]);
    for (int day = 0; day < 5; day++) {
        breathe(3.5, 40);
        breathe(1.5, 16);
        pass(19, 16);
    }
    assert_one_alert("breathing_alert", 1.25);
    pass(3 * 24, 16);
    ck_assert_int_eq(told("breathing_alert.resolved").count, 1);
    ck_assert_int_eq(status(), PATIENT_STABLE);
}
END_TEST

static const struct {
    double rate_bpm, within_h;
    const char *family;
} JUMPS[] = {
    {30, 1.25, "breathing_alert"},
    {40, 1.25, "breathing_alert"},
    {5, 2, "low_rate_alert"},
    {26, 4, "breathing_alert"},
};

START_TEST(a_jump_is_told_soon_and_once)
{
    size_t jump = (size_t)_i / COUNT_OF(STARTS_H);
    be_stable_until(STARTS_H[(size_t)_i % COUNT_OF(STARTS_H)]);
    breathe(5, JUMPS[jump].rate_bpm);
    pass(48, JUMPS[jump].rate_bpm);
    assert_one_alert(JUMPS[jump].family, JUMPS[jump].within_h);
}
END_TEST

START_TEST(a_restart_does_not_start_the_hour_again)
{
    be_stable_until(7.6);
    breathe(0.6, 40);
    patient_rig_restart(rig, 0.05);
    breathe(0.6, 40);
    assert_one_alert("breathing_alert", 1.25);
}
END_TEST

START_TEST(fast_hours_with_few_rates_are_told)
{
    be_stable_until(STARTS_H[_i]);
    breathe_rated(6, 34, 0.08);
    assert_one_alert("breathing_alert", 3);
}
END_TEST

START_TEST(hours_with_few_rates_weigh_as_much_as_calm_ones)
{
    be_stable_until(0);
    breathe(2, 16);
    breathe_rated(6, 34, 0.1);
    pass(1, 16);
    json_auto_t *summaries = patient_rig_messages(rig, "slot_summary");
    const json_t *data =
        json_object_get(json_array_get(summaries, json_array_size(summaries) - 1), "data");
    const json_t *hours = json_object_get(data, "hours");
    ck_assert_double_eq_tol(json_get_number(json_object_get(data, "slot"), "rate_bpm"), 34, 1.5);
    ck_assert_double_eq_tol(json_get_number(hours, "highest_bpm"), 34, 1.5);
    ck_assert_double_eq_tol(json_get_number(hours, "lowest_bpm"), 16, 0.5);
    ck_assert_uint_eq(json_array_size(json_object_get(hours, "rates_bpm")), 8);
}
END_TEST

START_TEST(use_that_is_too_unclear_to_count_is_told_once)
{
    be_stable_until(STARTS_H[_i]);
    breathe_rated(30, 34, 0);
    assert_one_alert("unclear_breathing", 12);
    pass(4, 16);
    ck_assert_int_eq(told("unclear_breathing.resolved").count, 1);
}
END_TEST

START_TEST(the_stairs_are_nothing)
{
    be_stable_until(STARTS_H[_i]);
    for (int climb = 0; climb < 3; climb++) {
        breathe(1.0 / 3, 36);
        breathe(1, 16);
    }
    pass(24, 16);
    struct told all = told("");
    ck_assert_int_eq(all.count, told("slot_summary").count);
    ck_assert_int_eq(all.stable, all.count);
}
END_TEST

START_TEST(exertion_for_most_of_an_hour_and_a_quarter_is_no_alert)
{
    be_stable_until(10.5);
    for (int bout = 0; bout < 3; bout++) {
        breathe(20.0 / 60, 36);
        breathe(5.0 / 60, 22);
    }
    pass(24, 16);
    ck_assert_int_eq(told("breathing_alert").count, 0);
}
END_TEST

START_TEST(fast_breathing_that_goes_on_with_short_lulls_is_told)
{
    be_stable_until(10.25);
    for (int bout = 0; bout < 4; bout++) {
        breathe(20.0 / 60, 36);
        breathe(5.0 / 60, 22);
    }
    assert_one_alert("breathing_alert", 1.6);
}
END_TEST

START_TEST(a_lull_or_a_restart_anywhere_leaves_a_jump_told_within_75_minutes)
{
    be_stable_until(7 + _i / 60.0);
    breathe(0.1 * (1 + _i), 31);
    if (_i % 2)
        patient_rig_restart(rig, 0.05);
    else
        breathe(2.0 / 60, 18);
    breathe(1.3, 31);
    assert_one_alert("breathing_alert", 1.25);
}
END_TEST

/* Half an hour beyond a limit at a time, which the rule on hours passes over. */
START_TEST(one_slot_beyond_a_limit_alerts_only_if_its_use_was_long)
{
    int bouts = _i % 2 ? 6 : 2;
    be_stable_until(8);
    for (int bout = 0; bout < bouts; bout++) {
        breathe(0.5, _i < 2 ? 34 : 6);
        breathe(0.25, 16);
    }
    pass(8, NAN);
    ck_assert_int_eq(told(_i < 2 ? "breathing_alert" : "low_rate_alert").count, _i % 2);
    ck_assert_int_ne(status(), PATIENT_STABLE);
}
END_TEST

/* Bouts of any length and rate, with breaks and restarts. The test keeps its own account. */
START_TEST(stable_is_never_sent_within_a_day_of_an_hour_beyond_a_limit)
{
    static const double rates_bpm[] = {5, 7, 33, 45};
    be_stable_until(0);
    chance = (struct random){(uint64_t)_i};
    double ends_s[6];
    for (size_t bout = 0; bout < COUNT_OF(ends_s); bout++) {
        breathe(random_between(&chance, 0, 1), 16);
        breathe_rated(random_between(&chance, 1, 1.7), rates_bpm[random_bits(&chance) % 4],
                      random_between(&chance, 0.2, 1));
        ends_s[bout] = now_s();
        if (random_bits(&chance) % 2)
            patient_rig_restart(rig, random_between(&chance, 0, 2));
        pass(floor(random_between(&chance, 0, 4)), NAN);
        pass(floor(random_between(&chance, 1, 130)), 16);
    }
    pass(10 * 24, 16);
    ck_assert_int_gt(told("").stable, 0);
    json_auto_t *messages = patient_rig_messages(rig, "");
    for (size_t i = messages_before; i < json_array_size(messages); i++) {
        const json_t *message = json_array_get(messages, i);
        for (size_t bout = 0; bout < COUNT_OF(ends_s); bout++) {
            double since_s = time_of(message) - ends_s[bout];
            ck_assert_msg(since_s < 0 || since_s > DAY_S || !says_stable(message), "%s: %s",
                          json_get_text(message, "timestamp"), json_get_text(message, "sentence"));
        }
    }
}
END_TEST

START_TEST(a_new_baseline_after_a_stay_in_hospital_is_learnt)
{
    static const double home_h[] = {3, 7, 14, 22};
    be_stable_until(0);
    pass(3 * 24 + (_i < 4 ? 0 : 5), 23);
    ck_assert_int_eq(told("breathing_alert.opened").count, 1);
    pass(4.5 * 24, NAN);
    pass(home_h[_i % 4], 19);
    struct error error;
    ck_assert(
        actions_rebaseline(&rig->patient, &(struct action){.kind = ACTION_REBASELINE}, &error));
    begin_course();
    pass(3 * 24, 19);
    ck_assert_str_eq(told("breathing_alert").sentence, "");
    ck_assert_int_eq(status(), PATIENT_LEARNING);
    pass(13 * 24, 19);
    ck_assert_int_eq(told("breathing_alert").count, 0);
    ck_assert_int_eq(status(), PATIENT_STABLE);
}
END_TEST

static void set_high_limit(double high_bpm)
{
    struct error error;
    ck_assert(limits_set(&rig->patient, (struct rate_limits){NAN, high_bpm}, &(struct action){0},
                         &error));
}

START_TEST(a_fast_usual_rate_is_told_once_and_is_stable_only_when_accepted)
{
    if (!_i) {
        start_anew();
        pass(24, 16);
    }
    begin_course();
    pass((_i ? 34 : 18) * 24, _i ? 27 : 26);
    struct told notices = told("fast_usual_rate");
    ck_assert_int_eq(notices.count, 1);
    assert_contains(notices.sentence, "breathctl limits --high");
    ck_assert(!(told("").last_stable_h > 1));

    set_high_limit(32);
    ck_assert_int_eq(told("fast_usual_rate.closed").count, 1);
    ck_assert_int_eq(status(), PATIENT_STABLE);
    set_high_limit(NAN);
    ck_assert_int_eq(status(), PATIENT_RATE_HIGH);
}
END_TEST

START_TEST(a_limit_that_was_set_for_a_slow_patient_accepts_no_later_rise)
{
    set_high_limit(34);
    begin_course();
    pass(34 * 24, 27);
    patient_rig_restart(rig, 0);
    set_high_limit(34);
    ck_assert_int_eq(told("fast_usual_rate").count, 1);
    ck_assert(!(told("").last_stable_h > 1));
    set_high_limit(33);
    ck_assert_int_eq(status(), PATIENT_STABLE);
}
END_TEST

START_TEST(a_limit_that_was_set_before_the_first_rate_accepts_a_fast_one)
{
    start_anew();
    set_high_limit(34);
    pass(18 * 24, 27);
    ck_assert_int_eq(told("fast_usual_rate").count, 0);
    ck_assert_int_eq(status(), PATIENT_STABLE);
}
END_TEST

START_TEST(a_fast_usual_rate_from_before_an_upgrade_is_told_at_the_start)
{
    start_anew();
    pass(18 * 24 + 2, 27);
    SQL_RUN(rig->patient.store, "DELETE FROM notices WHERE kind = ?1", TEXT("fast_usual_rate"));
    ck_assert_int_eq(status(), PATIENT_STABLE);
    patient_rig_restart(rig, 0);
    breathe(1.0 / 120, 27);
    ck_assert_int_eq(status(), PATIENT_RATE_HIGH);
}
END_TEST

static void use_daily(int days, double from_h, double rate_bpm)
{
    for (int day = 0; day < days; day++) {
        pass(from_h, NAN);
        pass(8, rate_bpm);
        pass(16 - from_h, NAN);
    }
}

START_TEST(a_move_from_night_to_day_is_told_if_waking_does_not_explain_the_rate)
{
    start_anew();
    use_daily(17, 0, 16);
    begin_course();
    use_daily(20, 8, _i ? 21 : 18);
    ck_assert_int_eq(told("breathing_alert.opened").count, _i);
    ck_assert_int_eq(status(), _i ? PATIENT_RATE_RAISED : PATIENT_STABLE);
}
END_TEST

START_TEST(one_old_daytime_rate_does_not_hide_an_undated_rise)
{
    start_anew();
    use_daily(10, 0, 16);
    use_daily(1, 8, 17);
    use_daily(10, 0, 16);
    for (int night = 0; night < 3; night++) {
        patient_rig_cut_power(rig, 16);
        pass(8, 20.5);
    }
    patient_rig_cut_power(rig, 1);
    patient_rig_set_clock(rig);
    patient_rig_restart(rig, 0);
    pass(2, 16);
    ck_assert_int_eq(told("undated_rise").count, 1);
}
END_TEST

START_TEST(a_restart_at_the_end_of_each_break_does_not_hide_the_habit)
{
    start_anew();
    for (int day = 0; day < 25; day++) {
        pass(15, 16);
        pass(9, NAN);
        patient_rig_restart(rig, 0);
    }
    ck_assert_int_eq(told("no_breathing").count, 0);
    ck_assert_double_eq_tol(rig->patient.presence.usual_break_h, 9, 0.1);
}
END_TEST

void add_tests(TCase *tests)
{
    int starts = COUNT_OF(STARTS_H);
    tcase_add_unchecked_fixture(tests, live_17_stable_days, stop);
    tcase_add_loop_test(tests, a_few_hours_at_40_day_after_day_are_one_episode, 0, starts);
    tcase_add_loop_test(tests, a_jump_is_told_soon_and_once, 0, starts * (int)COUNT_OF(JUMPS));
    tcase_add_test(tests, a_restart_does_not_start_the_hour_again);
    tcase_add_loop_test(tests, fast_hours_with_few_rates_are_told, 0, starts);
    tcase_add_test(tests, hours_with_few_rates_weigh_as_much_as_calm_ones);
    tcase_add_loop_test(tests, use_that_is_too_unclear_to_count_is_told_once, 0, starts);
    tcase_add_loop_test(tests, the_stairs_are_nothing, 0, starts);
    tcase_add_test(tests, exertion_for_most_of_an_hour_and_a_quarter_is_no_alert);
    tcase_add_test(tests, fast_breathing_that_goes_on_with_short_lulls_is_told);
    tcase_add_loop_test(tests, a_lull_or_a_restart_anywhere_leaves_a_jump_told_within_75_minutes, 0,
                        10);
    tcase_add_loop_test(tests, one_slot_beyond_a_limit_alerts_only_if_its_use_was_long, 0, 4);
    tcase_add_loop_test(tests, stable_is_never_sent_within_a_day_of_an_hour_beyond_a_limit, 0, 6);
    tcase_add_loop_test(tests, a_new_baseline_after_a_stay_in_hospital_is_learnt, 0, 8);
    tcase_add_loop_test(tests, a_fast_usual_rate_is_told_once_and_is_stable_only_when_accepted, 0,
                        2);
    tcase_add_test(tests, a_limit_that_was_set_for_a_slow_patient_accepts_no_later_rise);
    tcase_add_test(tests, a_limit_that_was_set_before_the_first_rate_accepts_a_fast_one);
    tcase_add_test(tests, a_fast_usual_rate_from_before_an_upgrade_is_told_at_the_start);
    tcase_add_loop_test(tests, a_move_from_night_to_day_is_told_if_waking_does_not_explain_the_rate,
                        0, 2);
    tcase_add_test(tests, one_old_daytime_rate_does_not_hide_an_undated_rise);
    tcase_add_test(tests, a_restart_at_the_end_of_each_break_does_not_hide_the_habit);
}

/* What is learnt as usual for a patient, and what must not be, through patient/. */
#include <math.h>

#include "patient/actions.h"
#include "patient/limits.h"
#include "sql/sql.h"
#include "tests/support/course_rig.h"
#include "tests/support/suite.h"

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
        actions_rebaseline(&gateway->patient, &(struct action){.kind = ACTION_REBASELINE}, &error));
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
    ck_assert(limits_set(&gateway->patient, (struct rate_limits){NAN, high_bpm},
                         &(struct action){0}, &error));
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
    patient_rig_restart(gateway, 0);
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
    SQL_RUN(gateway->patient.store, "DELETE FROM notices WHERE kind = ?1", TEXT("fast_usual_rate"));
    ck_assert_int_eq(status(), PATIENT_STABLE);
    patient_rig_restart(gateway, 0);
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
        patient_rig_cut_power(gateway, 16);
        pass(8, 20.5);
    }
    patient_rig_cut_power(gateway, 1);
    patient_rig_set_clock(gateway);
    patient_rig_restart(gateway, 0);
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
        patient_rig_restart(gateway, 0);
    }
    ck_assert_int_eq(told("no_breathing").count, 0);
    ck_assert_double_eq_tol(gateway->patient.presence.usual_break_h, 9, 0.1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, live_17_stable_days, stop);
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

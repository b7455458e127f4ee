/* What counts as usual: own, provisional, earlier and borrowed baselines, and their ranges. */
#include "tests/support/trend_rig.h"

/* Half the width of the usual range, in percent of the baseline. */
static double range_percent(struct verdict verdict)
{
    assert_near(verdict_floor_bpm(&verdict) + verdict.threshold_bpm, 2 * verdict.baseline_bpm);
    return 100 * (verdict.threshold_bpm / verdict.baseline_bpm - 1);
}

/* It closes the alert too, as patient/ does. */
static void rebaseline(void)
{
    rig.trend.episodes[EPISODE_HIGH].open = false;
    trend_rebaseline(&rig.trend, (struct slot_id){rig.today, SLOT_NIGHT});
}

START_TEST(the_first_three_days_give_a_provisional_baseline_that_is_never_stable)
{
    rig_start();
    rig_nights(1, -5);
    rig_nights(1, 0);
    ck_assert_int_eq(rig_nights(1, 10).baseline_source, BASELINE_NONE);
    ck_assert(rig.last.state == VERDICT_LEARNING && isnan(rig.last.threshold_bpm));
    for (int day = 4; day <= 11; day++) {
        ck_assert_int_eq(rig_nights(1, 4).baseline_source, BASELINE_PROVISIONAL);
        assert_near(rig.last.baseline_bpm, USUAL_BPM);
        assert_near(range_percent(rig.last), 25);
    }
    assert_near(rig_nights(1, 4).baseline_bpm, 1.02 * USUAL_BPM);
    ck_assert_int_eq(rig_nights(2, 4).state, VERDICT_LEARNING);
    ck_assert_int_eq(rig_nights(1, 4).baseline_source, BASELINE_OWN);
    ck_assert_int_eq(rig.last.state, VERDICT_STABLE);
}
END_TEST

START_TEST(a_rise_that_begins_on_the_third_day_does_not_widen_the_range_past_itself)
{
    rig_start();
    rig_nights(2, 0);
    rig_nights(2, 45);
    assert_near(range_percent(rig.last), 25);
    rig_nights(1, 45);
    assert_events(1, 0, 0);
}
END_TEST

START_TEST(the_baseline_is_a_trimmed_mean_of_the_days_before_the_window)
{
    static const double rises[] = {9, -30, 0, 1, 2, 3, 4, 14, 15, -20};
    rig_start();
    rig.trend.settings.baseline_days = 10;
    rig.trend.settings.rise_percent = 50;
    rig_nights(20, -10);
    for (size_t i = 0; i < COUNT_OF(rises); i++)
        rig_nights(1, rises[i]);
    rig_nights(8, 5);
    assert_events(0, 0, 0);
    assert_near(rig.last.baseline_bpm, USUAL_BPM * (1 + 19.0 / 600));
    assert_near(rig.last.spread_bpm, USUAL_BPM * (11.8 - 2.5) / 100);
}
END_TEST

static void vary(int weeks, double night, double day)
{
    for (int i = 0; i < 7 * weeks; i++)
        rig_slots(1, night * (i % 3 - 1), day * (i % 3 - 1), NAN);
}

START_TEST(the_range_is_wider_for_a_patient_who_varies_and_with_more_slots)
{
    const double widening = 1 + 2.0 / 42;
    rig_start();
    assert_near(range_percent(rig_nights(60, 0)), 15 * widening);
    rig_start();
    vary(9, 8, NAN);
    assert_near(range_percent(rig.last), 2.4 * 8 * widening);
    rig_start();
    vary(9, 2, 8);
    assert_near(range_percent(rig.last), 2.55 * 8 * widening);
}
END_TEST

START_TEST(a_slot_counts_as_another_from_its_second_rate_in_the_window)
{
    rig_start();
    vary(9, 8, NAN);
    rig_slots(1, -8, 0, NAN);
    assert_near(range_percent(rig_judge(SLOT_NIGHT, USUAL_BPM)), 2.4 * 8 * (1 + 2.0 / 42));
    rig_slots(1, NAN, 0, NAN);
    assert_near(range_percent(rig_nights(1, 0)), 2.55 * 8 * (1 + 2.0 / 42));
}
END_TEST

START_TEST(a_new_slot_borrows_the_best_known_baseline_until_it_has_its_own)
{
    rig_start();
    rig_nights(60, 0);
    rig_slots(3, 0, 25, NAN);
    ck_assert(rig.last.baseline_source == BASELINE_BORROWED && rig.last.state == VERDICT_LEARNING);
    assert_near(rig.last.baseline_bpm, USUAL_BPM);
    assert_near(range_percent(rig.last), 15 * (1 + 2.0 / 42) + 20);
    assert_near(rig_slots(1, 0, 25, NAN).baseline_bpm, 1.25 * USUAL_BPM);
    assert_near(rig_slots(1, 0, 25, 10).baseline_bpm, USUAL_BPM);
    assert_near(range_percent(rig.last), 15 * (1 + 2.0 / 42) + 20);
    assert_events(0, 0, 0);
}
END_TEST

START_TEST(fast_days_in_a_new_slot_alert_and_do_not_become_its_baseline)
{
    rig_start();
    rig_nights(60, 0);
    rig_slots(10, 0, 50, NAN);
    assert_events(1, 0, 0);
    ck_assert(rig.last.baseline_source == BASELINE_BORROWED && rig.last.state == VERDICT_RAISED);
}
END_TEST

START_TEST(the_plain_rule_waits_for_a_full_baseline_of_the_slots_own)
{
    rig_start();
    rig.trend.settings.rule = TREND_PLAIN;
    for (int day = 0; day < 14; day++)
        ck_assert_int_eq(rig_nights(1, 3 * day).baseline_source, BASELINE_NONE);
    assert_events(0, 0, 0);
    ck_assert_int_eq(rig_slots(1, 42, 0, NAN).baseline_source, BASELINE_NONE);
    assert_events(1, 0, 0);
}
END_TEST

START_TEST(the_old_baseline_serves_for_three_days_after_the_slot_of_a_rebaseline)
{
    rig_start();
    rig_days(60, 0);
    rebaseline();
    ck_assert_int_eq(rig_days(3, -10).baseline_source, BASELINE_EARLIER);
    ck_assert_int_eq(rig.last.state, VERDICT_LEARNING);
    assert_near(rig.last.baseline_bpm, USUAL_BPM);
    assert_near(range_percent(rig.last), 15 * (1 + 2.0 / 42));
    ck_assert_int_eq(rig_judge(SLOT_NIGHT, 15).baseline_source, BASELINE_EARLIER);
    ck_assert_int_eq(rig_judge(SLOT_DAY, 15).baseline_source, BASELINE_PROVISIONAL);
    assert_near(rig.last.baseline_bpm, 0.9 * USUAL_BPM);
}
END_TEST

START_TEST(a_rebaseline_accepts_a_raised_rate_only_if_it_was_just_measured)
{
    rig_start();
    rig_nights(60, 0);
    rig_nights(3, 30);
    rig.today += _i;
    rebaseline();
    ck_assert_int_eq(rig_nights(2, 30).baseline_source,
                     _i ? BASELINE_EARLIER : BASELINE_PROVISIONAL);
    assert_near(rig.last.baseline_bpm, (_i ? 1 : 1.3) * USUAL_BPM);
    assert_events(1 + _i, 0, 0);
}
END_TEST

START_TEST(a_rebaseline_keeps_no_baseline_that_a_slot_did_not_have)
{
    rig_start();
    rig_nights(2, 0);
    rebaseline();
    ck_assert_int_eq(rig_nights(1, 0).baseline_source, BASELINE_NONE);
    rig_nights(30, 0);
    rig_slots(1, 0, 0, NAN);
    rebaseline();
    ck_assert_int_eq(rig_slots(1, 0, 0, NAN).baseline_source, BASELINE_BORROWED);
}
END_TEST

START_TEST(a_baseline_expires_after_months_away)
{
    rig_start();
    rig_nights(60, 0);
    if (_i)
        rebaseline();
    rig.today += 124; /* three of its days are left */
    ck_assert_int_eq(rig_judge(SLOT_NIGHT, NAN).baseline_source,
                     _i ? BASELINE_EARLIER : BASELINE_PROVISIONAL);
    rig.today += _i ? 3 : 1;
    ck_assert_int_eq(rig_nights(1, 30).baseline_source, BASELINE_NONE);
}
END_TEST

/* The first days are 26% or 24% faster than the next. */
START_TEST(much_faster_first_days_are_left_out)
{
    rig_start();
    rig_nights(3, _i ? 24 : 26);
    assert_near(rig_nights(3, 0).baseline_bpm, (_i ? 1.24 : 1.26) * USUAL_BPM);
    assert_near(rig_nights(1, 0).baseline_bpm, (_i ? 1.24 : 1) * USUAL_BPM);
    ck_assert_int_eq(rig_nights(10, 0).baseline_source, _i ? BASELINE_OWN : BASELINE_PROVISIONAL);
    ck_assert_int_eq(rig_nights(1, 0).baseline_source, BASELINE_OWN);
}
END_TEST

START_TEST(only_a_fall_in_the_first_two_weeks_leaves_the_first_days_out)
{
    rig_start();
    rig_nights(15 + _i, 40);
    assert_near(rig_nights(4, 0).baseline_bpm, (_i ? 1.4 : 1) * USUAL_BPM);
}
END_TEST

START_TEST(a_relapse_is_told_after_a_start_that_was_still_unwell)
{
    rig_start();
    rig_days(3, 50);
    rig_days(6, 0);
    rig_days(2, 44);
    assert_events(1, 0, 0);
}
END_TEST

START_TEST(two_slow_days_do_not_make_the_first_week_a_sick_one)
{
    rig_start();
    rig_days(8, 0);
    rig_days(2, -22);
    rig_days(10, 0);
    assert_events(0, 0, 0);
}
END_TEST

START_TEST(a_rate_beyond_a_limit_is_in_no_baseline)
{
    rig_start();
    for (int week = 0; week < 12; week++) { /* too far apart to bear each other out */
        ck_assert_int_eq(rig_nights(1, rise_to(_i ? 35 : 6)).baseline_source, BASELINE_NONE);
        rig.today += 7;
    }
}
END_TEST

START_TEST(a_rebaseline_does_not_accept_a_rate_beyond_the_limit)
{
    rig_start();
    rig_nights(60, 0);
    rig_nights(3, rise_to(33));
    rebaseline();
    rig_nights(2, rise_to(33));
    assert_near(rig_nights(16, rise_to(28)).baseline_bpm, USUAL_BPM);
    assert_events(2, 0, 0);
}
END_TEST

START_TEST(a_spread_counts_up_to_a_cap)
{
    rig_start();
    rig.trend.settings.rise_percent = 200;
    vary(9, 30, NAN);
    rig.trend.settings.rise_percent = 15;
    assert_near(range_percent(rig_nights(1, 0)), 2.4 * 10);
}
END_TEST

START_TEST(a_rebaseline_accepts_the_slots_that_led_up_to_the_alert)
{
    static const struct {
        double night, day, baseline_bpm;
    } cases[] = {{50, 15.5, 1.155 * USUAL_BPM}, {50, 14.5, USUAL_BPM}};
    rig_start();
    rig_slots(60, 0, 0, NAN);
    rig_slots(1, cases[_i].night, cases[_i].day, NAN);
    rig_judge(SLOT_NIGHT, USUAL_BPM * (1 + cases[_i].night / 100));
    rebaseline();
    assert_near(rig_judge(SLOT_DAY, USUAL_BPM).baseline_bpm, cases[_i].baseline_bpm);
}
END_TEST

START_TEST(a_limit_that_is_raised_does_not_make_an_earlier_rate_usual)
{
    rig_start();
    rig_nights(60, 0);
    rig_nights(3, rise_to(31));
    rig.trend.settings.limits.high_bpm = 36;
    rebaseline();
    assert_near(rig_nights(2, rise_to(31)).baseline_bpm, USUAL_BPM);
    assert_events(2, 0, 0);
    rebaseline();
    assert_near(rig_nights(10, rise_to(31)).baseline_bpm, 31);
    assert_events(2, 0, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, much_faster_first_days_are_left_out, 0, 2);
    tcase_add_loop_test(tests, only_a_fall_in_the_first_two_weeks_leaves_the_first_days_out, 0, 2);
    tcase_add_test(tests, a_relapse_is_told_after_a_start_that_was_still_unwell);
    tcase_add_test(tests, the_first_three_days_give_a_provisional_baseline_that_is_never_stable);
    tcase_add_test(tests, a_rise_that_begins_on_the_third_day_does_not_widen_the_range_past_itself);
    tcase_add_test(tests, the_baseline_is_a_trimmed_mean_of_the_days_before_the_window);
    tcase_add_test(tests, the_range_is_wider_for_a_patient_who_varies_and_with_more_slots);
    tcase_add_test(tests, a_slot_counts_as_another_from_its_second_rate_in_the_window);
    tcase_add_test(tests, a_new_slot_borrows_the_best_known_baseline_until_it_has_its_own);
    tcase_add_test(tests, fast_days_in_a_new_slot_alert_and_do_not_become_its_baseline);
    tcase_add_test(tests, the_plain_rule_waits_for_a_full_baseline_of_the_slots_own);
    tcase_add_test(tests, the_old_baseline_serves_for_three_days_after_the_slot_of_a_rebaseline);
    tcase_add_loop_test(tests, a_rebaseline_accepts_a_raised_rate_only_if_it_was_just_measured, 0,
                        2);
    tcase_add_test(tests, a_rebaseline_keeps_no_baseline_that_a_slot_did_not_have);
    tcase_add_loop_test(tests, a_baseline_expires_after_months_away, 0, 2);
    tcase_add_test(tests, two_slow_days_do_not_make_the_first_week_a_sick_one);
    tcase_add_loop_test(tests, a_rate_beyond_a_limit_is_in_no_baseline, 0, 2);
    tcase_add_test(tests, a_rebaseline_does_not_accept_a_rate_beyond_the_limit);
    tcase_add_test(tests, a_spread_counts_up_to_a_cap);
    tcase_add_loop_test(tests, a_rebaseline_accepts_the_slots_that_led_up_to_the_alert, 0, 2);
    tcase_add_test(tests, a_limit_that_is_raised_does_not_make_an_earlier_rate_usual);
}

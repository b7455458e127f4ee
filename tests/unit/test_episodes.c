/* How an episode escalates, re-arms and ends. */
#include "tests/support/trend_rig.h"

static const struct episode *const HIGH = &rig.trend.episodes[EPISODE_HIGH];
static const struct episode *const LOW = &rig.trend.episodes[EPISODE_LOW];

/* A steady patient with an alert on all slots that was reported at this rise. */
static void start_raised(double rise_percent)
{
    rig_start();
    rig_days(60, 0);
    rig_days(2, rise_percent);
    assert_events(1, 0, 0);
}

START_TEST(a_gradual_rise_gives_one_alert_for_all_slots_and_one_resolution)
{
    rig_start();
    ck_assert(!rig_days(60, 0).in_episode);
    int32_t onset = rig.today;
    for (int day = 1; day <= 5; day++)
        rig_days(1, 5 * day);
    rig_days(5, 25);
    assert_events(1, 0, 0);
    ck_assert(rig.last_event.rule == RULE_TREND && rig.last_event.id.day == onset + 2);
    ck_assert(HIGH->since_day == onset + 1 && HIGH->level == 1);
    rig_days(1, 0);
    rig_days(1, 8.5);
    ck_assert_int_eq(rig.last.state, VERDICT_RAISED);
    rig_days(1, 7);
    assert_events(1, 0, 0);
    ck_assert_int_eq(rig_days(1, 7).outcome, OUTCOME_RECOVERED);
    ck_assert(rig.last.in_episode && rig.last.episode_kind == EPISODE_HIGH && !HIGH->open);
    ck_assert(!rig_days(30, 0).in_episode);
    assert_events(1, 0, 1);
}
END_TEST

START_TEST(only_a_worsening_that_holds_escalates_and_only_once)
{
    start_raised(22);
    rig_days(1, 60);
    rig_days(2, 22);
    rig_days(3, 36);
    assert_events(1, 0, 0);
    rig_days(2, 38);
    ck_assert(rig.last_event.rule != RULE_RELAPSE && HIGH->level == 2);
    assert_near(HIGH->reported_rise_percent, 38);
    rig_days(6, 45);
    assert_events(1, 1, 0);
}
END_TEST

START_TEST(the_later_slots_of_a_reported_day_are_no_news)
{
    rig_start();
    rig_slots(60, 0, 0, NAN);
    rig_slots(1, 25, NAN, NAN);
    rig_slots(1, 25, 45, NAN);
    rig_slots(1, 25, 45, NAN);
    assert_events(1, 1, 0);
    ck_assert_int_eq(rig.last_event.id.kind, SLOT_DAY);
    rig_slots(1, 45, 45, NAN);
    rig_slots(1, 45, 45, NAN);
    assert_events(1, 1, 0);
}
END_TEST

START_TEST(the_bar_comes_down_after_two_easier_days_and_a_relapse_is_told)
{
    start_raised(53);
    rig_days(1, 14);
    rig_days(3, 53);
    assert_events(1, 0, 0);
    rig_days(6, NAN);
    rig_days(2, 14);
    rig_days(3, 28);
    assert_events(1, 0, 0);
    rig_days(7, 30);
    assert_events(1, 1, 0);
    ck_assert_int_eq(rig.last_event.rule, RULE_RELAPSE);
}
END_TEST

START_TEST(a_patient_who_varies_needs_a_larger_step)
{
    rig_start();
    for (int day = 0; day < 60; day++)
        rig_nights(1, 10 * (day % 3 - 1));
    rig_nights(3, 30);
    rig_nights(3, 61);
    assert_events(1, 0, 0);
    rig_nights(2, 61.4);
    assert_events(1, 1, 0);
}
END_TEST

START_TEST(reaching_the_high_limit_is_news_once_unless_the_rate_came_well_inside)
{
    start_raised(rise_to(29));
    rig_days(2, rise_to(30));
    assert_events(1, 1, 0);
    ck_assert_int_eq(rig.last_event.rule, RULE_HIGH_LIMIT);
    rig.trend.settings.escalation_percent = 100;
    rig_days(2, rise_to(27.2));
    rig_days(2, rise_to(30));
    assert_events(1, 1, 0);
    rig_days(2, rise_to(26.8));
    rig_days(2, rise_to(30));
    assert_events(1, 2, 0);
    ck_assert_int_eq(rig.last_event.rule, RULE_HIGH_LIMIT);
}
END_TEST

START_TEST(a_rate_beyond_a_limit_escalates_against_it_and_never_becomes_usual)
{
    rig_start();
    rig_days(60, rise_to(_i ? 7.6 : 33));
    rig_days(3, rise_to(_i ? 6.5 : 37));
    assert_events(1, 0, 0);
    rig_days(2, rise_to(_i ? 6.3 : 38));
    assert_events(1, 1, 0);
    ck_assert_int_eq(rig_days(2, 0).outcome, OUTCOME_WITHIN_LIMITS);
    ck_assert_int_eq(rig.last.episode_kind, _i ? EPISODE_LOW : EPISODE_HIGH);
    assert_near(rig_days(20, 0).baseline_bpm, USUAL_BPM);
    assert_events(1, 1, 1);
}
END_TEST

START_TEST(a_collapse_opens_a_low_episode_beside_the_high_one_and_both_end_together)
{
    start_raised(50);
    rig_days(3, rise_to(7));
    assert_events(2, 0, 0);
    ck_assert(HIGH->open && LOW->open && LOW->since_day == rig.today - 3);
    ck_assert_int_eq(rig_days(5, -20).state, VERDICT_BELOW_USUAL);
    ck_assert_int_eq(rig_nights(1, rise_to(7)).state, VERDICT_LOW);
    rig_days(1, -14);
    assert_events(2, 0, 0);
    ck_assert_int_eq(rig_days(1, -14).outcome, OUTCOME_RECOVERED);
    ck_assert(!HIGH->open && !LOW->open);
}
END_TEST

START_TEST(a_low_rate_that_eased_and_came_back_is_told_again)
{
    rig_start();
    rig_days(60, 0);
    rig_days(1, 10);
    rig_days(2, rise_to(7));
    ck_assert_int_eq(LOW->since_day, rig.today - 2);
    rig_days(3, rise_to(8.2));
    rig_days(2, rise_to(7.5));
    assert_events(1, 0, 0);
    rig_days(2, rise_to(9));
    rig_days(1, rise_to(7.9));
    assert_events(1, 1, 0);
}
END_TEST

START_TEST(one_reading_at_the_limit_counts_as_raised_inside_an_episode)
{
    rig_start();
    rig_nights(2, rise_to(31));
    rig_nights(2, rise_to(28));
    ck_assert_int_eq(rig_nights(1, rise_to(31)).state, VERDICT_RAISED);
    ck_assert_int_eq(rig.last.rule, RULE_NONE);
}
END_TEST

START_TEST(a_hospital_stay_neither_ends_an_episode_nor_moves_the_baseline)
{
    start_raised(30);
    for (int day = 0; day < 40; day++, rig.today++)
        ck_assert(rig_judge(SLOT_NIGHT, NAN).in_episode);
    rig.trend.settings.recovery_days = 1;
    assert_near(rig_slots(1, 0, 0, NAN).baseline_bpm, USUAL_BPM);
    assert_events(1, 0, 0);
    ck_assert_int_eq(rig_slots(1, NAN, NAN, 0).outcome, OUTCOME_RECOVERED);
}
END_TEST

START_TEST(calm_days_do_not_resolve_high_nights)
{
    rig_start();
    rig_days(60, 0);
    ck_assert_int_eq(rig_slots(15, 30, 0, 0).state, VERDICT_STABLE);
    assert_events(1, 0, 0);
}
END_TEST

static void start_with_raised_nights_that_stop(void)
{
    rig_start();
    rig_days(60, 0);
    rig_slots(4, 50, 0, 0);
}

START_TEST(a_raised_slot_that_is_no_longer_measured_ends_without_recovery)
{
    start_with_raised_nights_that_stop();
    rig_slots(27, NAN, 0, 0);
    assert_events(1, 0, 0);
    rig_slots(1, NAN, 0, 0);
    ck_assert_int_eq(rig.last_event.outcome, OUTCOME_UNMEASURED);
    assert_near(rig_nights(2, 50).baseline_bpm, USUAL_BPM);
    assert_events(2, 0, 1);
}
END_TEST

START_TEST(a_slot_is_given_up_only_after_a_week_of_rates_in_another)
{
    start_with_raised_nights_that_stop();
    rig.today += 40;
    rig_slots(6, NAN, 0, 0);
    assert_events(1, 0, 0);
    rig_slots(1, NAN, 0, 0);
    assert_events(1, 0, 1);
}
END_TEST

START_TEST(an_episode_that_waits_for_a_lost_slot_hides_no_rise_in_the_others)
{
    start_with_raised_nights_that_stop();
    rig_slots(5, NAN, 0, 0);
    rig_slots(1, NAN, 7, 7);
    rig_slots(4, NAN, 15.5, 15.5);
    assert_events(1, 1, 0);
}
END_TEST

START_TEST(a_slot_that_had_a_part_in_the_alert_must_recover_too)
{
    rig_start();
    rig_slots(60, 0, NAN, 0);
    rig_slots(1, 4, NAN, 4);
    rig_slots(1, 4, NAN, 14);
    rig_nights(1, 16);
    assert_events(1, 0, 0);
    rig_nights(15, 0);
    assert_events(1, 0, 0);
}
END_TEST

START_TEST(a_slot_given_up_before_the_episode_does_not_hold_it_open)
{
    rig_start();
    rig_slots(60, 0, 0, NAN);
    rig_slots(1, 0, 12, NAN);
    rig_nights(1, 0);
    rig_nights(8, 30);
    rig_slots(1, 0, NAN, 0);
    ck_assert_int_eq(rig_nights(1, 0).outcome, OUTCOME_RECOVERED);
}
END_TEST

START_TEST(someone_measured_twice_a_week_is_alerted_and_recovers)
{
    rig_start();
    for (int week = 0; week < 15; week++) {
        double rise_percent = week == 12 || week == 13 ? 40 : 0;
        rig_nights(1, rise_percent);
        rig.today += 2;
        rig_nights(1, rise_percent);
        rig.today += 3;
    }
    assert_events(1, 0, 1);
    ck_assert(rig.last.outcome == OUTCOME_RECOVERED && rig.last.state == VERDICT_STABLE);
}
END_TEST

START_TEST(a_level_that_lasts_becomes_the_baseline_without_the_worst_days)
{
    start_raised(60);
    rig_days(12, 60);
    assert_near(rig_days(15, 30).baseline_bpm, USUAL_BPM);
    assert_events(1, 0, 0);
    rig_days(1, 30);
    ck_assert_int_eq(rig.last_event.outcome, OUTCOME_NEW_BASELINE);
    ck_assert_int_eq(rig.last.state, VERDICT_STABLE);
    assert_near(rig.last.threshold_bpm, 1.3 * USUAL_BPM * (1 + 0.15 * (1 + 2.0 / 7)));
    rig_days(2, 70);
    assert_events(2, 0, 1);
}
END_TEST

/* The rates of the episode's 28th day, after a rise of 40% until then. */
static const struct {
    double night, evening;
    bool lasted;
} DAY_28[] = {{21, 40, true}, {17, 40, false}, {0, 40, false}, {40, 90, false}, {40, -55, false}};

START_TEST(a_level_has_not_lasted_if_it_is_changing_or_any_slot_is_beyond_a_limit)
{
    start_raised(40);
    rig_days(26, 40);
    rig_slots(1, 40, 40, DAY_28[_i].evening);
    rig_nights(1, DAY_28[_i].night);
    assert_events(1, 0, DAY_28[_i].lasted);
}
END_TEST

START_TEST(a_level_needs_enough_days_to_have_lasted)
{
    start_raised(30);
    rig.today += 40;
    rig_days(13, 30);
    assert_events(1, 0, 0);
    rig_days(1, 30);
    assert_events(1, 0, 1);
}
END_TEST

START_TEST(a_lower_level_inside_the_limits_can_last_too)
{
    rig_start();
    rig_nights(60, 0);
    rig_nights(2, rise_to(7));
    assert_near(rig_nights(29, rise_to(11)).baseline_bpm, 11);
    ck_assert_int_eq(rig.last_event.outcome, OUTCOME_NEW_BASELINE);
}
END_TEST

START_TEST(a_slot_that_stopped_in_a_lasting_episode_keeps_its_baseline)
{
    start_raised(30);
    rig_days(10, 30);
    rig_slots(20, 30, 30, NAN);
    assert_events(1, 0, 1);
    assert_near(rig_judge(SLOT_EVENING, USUAL_BPM).baseline_bpm, USUAL_BPM);
}
END_TEST

/* The rate then falls to within a third of the way from the former baseline, or not quite. */
START_TEST(the_former_baseline_comes_back_after_a_late_recovery)
{
    start_raised(39);
    rig_days(32, 39);
    assert_events(1, 0, 1);
    rig_days(2, 0);
    rig_days(1, 20);
    assert_near(rig_days(3, _i ? 14 : 12).baseline_bpm, 1.39 * USUAL_BPM);
    assert_near(rig_days(1, 0).baseline_bpm, (_i ? 1.39 : 1) * USUAL_BPM);
    if (_i)
        return;
    assert_near(rig_days(10, 0).baseline_bpm, USUAL_BPM);
    rig_days(2, 30);
    assert_events(2, 0, 1);
}
END_TEST

START_TEST(only_days_outside_episodes_make_the_baseline_that_comes_back)
{
    rig_start();
    rig.trend.settings.min_baseline_days = 3;
    rig_nights(3, 0);
    rig_nights(30, 39);
    rig_nights(3, 0);
    assert_near(rig_nights(1, 0).baseline_bpm, USUAL_BPM);
    rig_nights(30, 60);
    assert_events(2, 0, 2);
    assert_near(rig_nights(4, 18).baseline_bpm, USUAL_BPM);
}
END_TEST

START_TEST(a_low_episode_ends_only_after_two_rates_of_the_slot_that_is_judged)
{
    rig_start();
    rig_nights(60, 0);
    rig_nights(2, rise_to(7));
    rig.today += TREND_HISTORY_DAYS;
    rig_nights(1, 0);
    assert_events(1, 0, 0);
    ck_assert_int_eq(rig_nights(1, 0).outcome, OUTCOME_WITHIN_LIMITS);
}
END_TEST

START_TEST(a_night_beyond_a_limit_keeps_the_other_slots_level_from_lasting)
{
    start_raised(80);
    rig_days(27, 80);
    rig_slots(1, rise_to(30), 80, 80);
    assert_events(1, 0, 0);
}
END_TEST

START_TEST(a_raised_rate_that_falls_under_the_usual_range_is_told_once)
{
    start_raised(50);
    rig_days(1, rise_to(9));
    assert_events(1, 0, 0);
    rig_days(10, rise_to(9));
    assert_events(1, 1, 0);
    ck_assert(rig.last_event.rule == RULE_FALL && rig.last_event.episode_kind == EPISODE_HIGH);
    rig_days(2, 50);
    rig_days(2, rise_to(9));
    assert_events(1, 3, 0);
}
END_TEST

START_TEST(a_rate_that_hovers_at_a_limit_must_keep_inside_it_for_a_whole_window)
{
    rig_start();
    rig_nights(60, rise_to(29));
    for (int week = 0; week < 3; week++) {
        rig_nights(2, rise_to(30.5));
        rig_nights(7, rise_to(29));
    }
    assert_events(1, 0, 0);
    ck_assert_int_eq(rig_nights(1, rise_to(29)).outcome, OUTCOME_RECOVERED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_raised_rate_that_falls_under_the_usual_range_is_told_once);
    tcase_add_test(tests, a_rate_that_hovers_at_a_limit_must_keep_inside_it_for_a_whole_window);
    tcase_add_test(tests, a_gradual_rise_gives_one_alert_for_all_slots_and_one_resolution);
    tcase_add_test(tests, only_a_worsening_that_holds_escalates_and_only_once);
    tcase_add_test(tests, the_later_slots_of_a_reported_day_are_no_news);
    tcase_add_test(tests, the_bar_comes_down_after_two_easier_days_and_a_relapse_is_told);
    tcase_add_test(tests, a_patient_who_varies_needs_a_larger_step);
    tcase_add_test(tests, reaching_the_high_limit_is_news_once_unless_the_rate_came_well_inside);
    tcase_add_loop_test(tests, a_rate_beyond_a_limit_escalates_against_it_and_never_becomes_usual,
                        0, 2);
    tcase_add_test(tests, a_collapse_opens_a_low_episode_beside_the_high_one_and_both_end_together);
    tcase_add_test(tests, a_low_rate_that_eased_and_came_back_is_told_again);
    tcase_add_test(tests, one_reading_at_the_limit_counts_as_raised_inside_an_episode);
    tcase_add_test(tests, a_hospital_stay_neither_ends_an_episode_nor_moves_the_baseline);
    tcase_add_test(tests, calm_days_do_not_resolve_high_nights);
    tcase_add_test(tests, a_raised_slot_that_is_no_longer_measured_ends_without_recovery);
    tcase_add_test(tests, a_slot_is_given_up_only_after_a_week_of_rates_in_another);
    tcase_add_test(tests, an_episode_that_waits_for_a_lost_slot_hides_no_rise_in_the_others);
    tcase_add_test(tests, a_slot_that_had_a_part_in_the_alert_must_recover_too);
    tcase_add_test(tests, a_slot_given_up_before_the_episode_does_not_hold_it_open);
    tcase_add_test(tests, someone_measured_twice_a_week_is_alerted_and_recovers);
    tcase_add_test(tests, a_level_that_lasts_becomes_the_baseline_without_the_worst_days);
    tcase_add_loop_test(tests,
                        a_level_has_not_lasted_if_it_is_changing_or_any_slot_is_beyond_a_limit, 0,
                        COUNT_OF(DAY_28));
    tcase_add_test(tests, a_level_needs_enough_days_to_have_lasted);
    tcase_add_test(tests, a_lower_level_inside_the_limits_can_last_too);
    tcase_add_test(tests, a_slot_that_stopped_in_a_lasting_episode_keeps_its_baseline);
    tcase_add_test(tests, only_days_outside_episodes_make_the_baseline_that_comes_back);
    tcase_add_test(tests, a_low_episode_ends_only_after_two_rates_of_the_slot_that_is_judged);
    tcase_add_test(tests, a_night_beyond_a_limit_keeps_the_other_slots_level_from_lasting);
    tcase_add_loop_test(tests, the_former_baseline_comes_back_after_a_late_recovery, 0, 2);
}

/* Which rates make a rule fire, and the state of each verdict. */
#include "tests/support/trend_rig.h"
#include "trend/young.h"

/* Of a steady patient with a full baseline: a large rise in one slot, and in three together. */
static const double LARGE = 15 * (1 + 2.0 / 42);
static const double POOLED_LARGE = 0.75 * LARGE;

START_TEST(c_has_its_reference_values)
{
    const double climb[] = {1, 2, 3, 4, 5, 6, 7, 8};
    const double large[] = {10000001, 10000003, 10000002};
    const double constant[] = {0.1, 0.1, 0.1};
    ck_assert_double_eq_tol(young_c(climb, 8), 0.916667, 1e-6);
    ck_assert_double_eq_tol(young_c(climb, 8) / young_standard_error(8), 2.970339, 1e-6);
    ck_assert_double_eq_tol(young_c(large, 3), -0.25, 1e-9);
    ck_assert_double_eq_tol(young_c(large, 3) / young_standard_error(3), -0.707107, 1e-6);
    ck_assert_double_nan(young_c(constant, 3));
    ck_assert_double_nan(young_c(climb, 2));
}
END_TEST

START_TEST(c_needs_four_rates)
{
    rig_start();
    for (int day = 1; day <= 4; day++)
        ck_assert_int_eq(isnan(rig_nights(1, day).c) != 0, day < 4);
    assert_near(rig.last.c, 0.7);
}
END_TEST

/* Each figure here is one that docs/alerts.md gives under "An example". */
START_TEST(the_manuals_worked_example_is_right)
{
    static const double usual_bpm[] = {15.2, 16, 16.8};
    rig_start();
    for (int night = 0; night < 60; night++)
        rig_nights(1, rise_to(usual_bpm[night % 3]));
    ck_assert_int_eq(rig_nights(1, rise_to(18.4)).rule, RULE_NONE);
    struct verdict verdict = rig_nights(1, rise_to(19.2));
    assert_near(verdict.baseline_bpm, 16);
    assert_near(verdict.spread_bpm, 0.8);
    assert_near(verdict.threshold_bpm, 18.51);
    assert_near(verdict_rise_percent(&verdict), 20);
    assert_near(verdict.c, 0.72);
    ck_assert(verdict.rule == RULE_TREND && verdict.event == EPISODE_OPENED);
}
END_TEST

/* The last two days, in large rises. With `strong` false, C is not strong enough for a trend. */
struct two_days {
    double before, today;
    bool strong;
    enum verdict_rule rule;
};

static const struct two_days ALONE[] = {
    {0.8, 1.12, true, RULE_TREND},    {0.8, 1.08, true, RULE_NONE},
    {0.32, 1.5, true, RULE_TREND},    {0.28, 1.5, true, RULE_NONE},
    {0.95, 1.12, false, RULE_SUDDEN}, {0.95, 1.08, false, RULE_NONE},
    {0.52, 1.5, false, RULE_SUDDEN},  {0.48, 1.5, false, RULE_NONE},
    {2.5, 0.52, false, RULE_SUDDEN},  {2.5, 0.48, false, RULE_NONE},
    {0, 4, true, RULE_NONE},
};

START_TEST(one_slot_alerts_on_two_days_that_bear_each_other_out)
{
    rig_start();
    rig.trend.settings.c_threshold = ALONE[_i].strong ? 0.4 : 1;
    rig_nights(60, 0);
    rig_nights(1, ALONE[_i].before * LARGE);
    ck_assert_int_eq(rig_nights(1, ALONE[_i].today * LARGE).rule, ALONE[_i].rule);
    assert_events(ALONE[_i].rule != RULE_NONE, 0, 0);
    ck_assert_double_nan(rig.last.pooled_rise_percent);
}
END_TEST

static const struct two_days TOGETHER[] = {
    {0.22, 1.02, true, RULE_TREND},
    {0.22, 0.98, true, RULE_NONE},
    {0.18, 1.02, true, RULE_NONE},
    {0.22, 1.12, false, RULE_NONE},
};

START_TEST(three_slots_alert_together_on_a_smaller_rise)
{
    rig_start();
    rig.trend.settings.c_threshold = TOGETHER[_i].strong ? 0.4 : 1;
    rig_days(60, 0);
    rig_days(1, TOGETHER[_i].before * POOLED_LARGE);
    ck_assert_int_eq(rig_days(1, TOGETHER[_i].today * POOLED_LARGE).rule, TOGETHER[_i].rule);
    assert_near(rig.last.pooled_rise_percent, TOGETHER[_i].today * POOLED_LARGE);
}
END_TEST

START_TEST(one_wild_day_is_no_alert)
{
    rig_start();
    rig_days(60, 0);
    ck_assert_int_eq(rig_days(1, 80).state, VERDICT_UNCONFIRMED);
    assert_near(rig_days(20, 0).baseline_bpm, USUAL_BPM);
    assert_events(0, 0, 0);
}
END_TEST

/* The evening, which is judged, and another slot must each show half of a large rise. */
static const struct {
    double day, evening;
    bool alerts;
} SHARES[] = {
    {0.52, 3, true},
    {0.48, 3, false},
    {3.2, 0.52, true},
    {3.2, 0.48, false},
};

START_TEST(one_wild_slot_does_not_carry_the_others)
{
    rig_start();
    rig_days(60, 0);
    rig_slots(1, 0.9 * POOLED_LARGE, 0, 0);
    rig_slots(1, 0, SHARES[_i].day * POOLED_LARGE, SHARES[_i].evening * POOLED_LARGE);
    assert_events(SHARES[_i].alerts, 0, 0);
}
END_TEST

START_TEST(two_slots_are_pooled_over_24_hours_without_a_borrowed_third)
{
    rig_start();
    rig_slots(60, 0, NAN, 0);
    for (int day = 1; day <= 8; day++)
        rig_slots(1, day, day == 8 ? 30 : NAN, day);
    assert_near(rig.last.pooled_rise_percent, 8);
    assert_near(rig.last.pooled_c, 0.9167);
    assert_near(rig_judge(SLOT_NIGHT, 1.12 * USUAL_BPM).pooled_rise_percent, 10);
    assert_events(0, 0, 0);
    ck_assert_int_eq(rig_judge(SLOT_EVENING, 1.16 * USUAL_BPM).rule, RULE_TREND);
}
END_TEST

/* Each slot's spread is 10%. A large rise is 44% in one slot alone, and 27% in all three. */
static const struct {
    double night, others;
    bool alerts;
} VARIABLE[] = {{27.3, 27.3, true}, {26.7, 26.7, false}, {44.4, 0, true}, {43.6, 0, false}};

START_TEST(a_patient_who_varies_needs_a_larger_rise)
{
    rig_start();
    for (int day = 0; day < 60; day++)
        rig_slots(1, 10 * (day % 3 - 1), 10 * ((day + 1) % 3 - 1), 10 * ((day + 2) % 3 - 1));
    rig.trend.settings.c_threshold = 0;
    rig_slots(1, VARIABLE[_i].others ? 9 : VARIABLE[_i].night, 9, 9);
    rig_slots(1, VARIABLE[_i].night, VARIABLE[_i].others, VARIABLE[_i].others);
    assert_events(VARIABLE[_i].alerts, 0, 0);
}
END_TEST

START_TEST(readings_a_week_apart_bear_each_other_out_and_later_ones_do_not)
{
    rig_start();
    rig_nights(60, 0);
    int32_t first_day = rig.today;
    rig_nights(1, 30);
    rig.today += 6 + _i;
    rig_nights(1, 30);
    assert_events(_i == 0, 0, 0);
    rig_nights(1, 30);
    ck_assert_int_eq(rig.trend.episodes[EPISODE_HIGH].since_day, first_day + 8 * _i);
}
END_TEST

START_TEST(a_fall_and_the_way_back_are_no_alert_by_either_rule)
{
    rig_start();
    rig.trend.settings.rule = _i;
    rig_days(60, 0);
    for (int day = 1; day <= 6; day++)
        rig_days(1, -6 * day);
    ck_assert_int_eq(rig.last.state, VERDICT_BELOW_USUAL);
    for (int day = 1; day <= 7; day++)
        rig_days(1, -36 + 5 * day);
    assert_events(0, 0, 0);
}
END_TEST

START_TEST(a_small_trend_alerts_by_the_plain_rule_only)
{
    rig_start();
    rig.trend.settings.rule = _i;
    rig_days(60, 0);
    for (int day = 1; day <= 6; day++)
        rig_days(1, 0.1 * day);
    assert_events(_i == TREND_PLAIN, 0, 0);
    ck_assert_int_eq(rig.last.rule, _i == TREND_PLAIN ? RULE_PLAIN : RULE_NONE);
}
END_TEST

START_TEST(the_plain_rule_needs_today_above_the_windows_first_day)
{
    rig_start();
    rig.trend.settings.rule = TREND_PLAIN;
    rig.trend.settings.c_threshold_by_month[2] = 1;
    rig_nights(82, 0);
    for (int day = 0; day < 8; day++) /* the last days of March */
        ck_assert_double_eq(rig_nights(1, 12 - day).c_threshold, 1);
    ck_assert_int_eq(rig_nights(1, 4).rule, RULE_NONE);
    ck_assert(rig.last.c_threshold == 0.4 && rig.last.c > 0.9);
    rig.trend.settings.c_threshold = 0;
    ck_assert_int_eq(rig_nights(1, 9.5).rule, RULE_NONE);
    ck_assert_int_eq(rig_nights(1, 9.5).rule, RULE_PLAIN);
}
END_TEST

START_TEST(stable_is_inside_the_range_on_both_sides_with_another_rate_in_the_window)
{
    rig_start();
    rig_nights(60, 0);
    ck_assert_int_eq(rig_nights(1, 0.98 * LARGE).state, VERDICT_STABLE);
    ck_assert_int_eq(rig_nights(1, -0.98 * LARGE).state, VERDICT_STABLE);
    ck_assert_int_eq(rig_nights(1, 1.02 * LARGE).state, VERDICT_UNCONFIRMED);
    ck_assert_int_eq(rig_nights(1, -1.02 * LARGE).state, VERDICT_BELOW_USUAL);
    assert_near(verdict_rise_percent(&rig.last), -1.02 * LARGE);
    ck_assert_int_eq(rig_judge(SLOT_NIGHT, NAN).state, VERDICT_NOT_ENOUGH_DATA);
    rig.today += 6;
    ck_assert_int_eq(rig_nights(1, 0).state, VERDICT_STABLE);
    rig.today += 7;
    ck_assert_int_eq(rig_nights(1, 0).state, VERDICT_NOT_ENOUGH_DATA);
    ck_assert_int_eq(rig_nights(1, 0).state, VERDICT_STABLE);
}
END_TEST

static const struct {
    double rate_bpm;
    enum verdict_state first, second;
    enum verdict_rule rule;
} LIMITS[] = {
    {30, VERDICT_UNCONFIRMED, VERDICT_RAISED, RULE_HIGH_LIMIT},
    {29.9, VERDICT_LEARNING, VERDICT_LEARNING, RULE_NONE},
    {8, VERDICT_LEARNING, VERDICT_LEARNING, RULE_NONE},
    {7.9, VERDICT_BELOW_USUAL, VERDICT_LOW, RULE_LOW_LIMIT},
};

START_TEST(a_limit_needs_a_second_reading_but_no_baseline_by_either_rule)
{
    for (int rule = TREND_STANDARD; rule <= TREND_PLAIN; rule++) {
        rig_start();
        rig.trend.settings.rule = rule;
        ck_assert_int_eq(rig_judge(SLOT_NIGHT, LIMITS[_i].rate_bpm).state, LIMITS[_i].first);
        assert_events(0, 0, 0);
        ck_assert_int_eq(rig_judge(SLOT_EVENING, LIMITS[_i].rate_bpm).state, LIMITS[_i].second);
        ck_assert_int_eq(rig.last.rule, LIMITS[_i].rule);
        assert_events(LIMITS[_i].rule != RULE_NONE, 0, 0);
    }
}
END_TEST

START_TEST(the_second_reading_is_one_of_a_slots_last_two_within_the_window)
{
    rig_start();
    rig_slots(1, rise_to(7), 0, 0);
    rig_days(2, 0);
    rig_slots(1, 0, rise_to(7), 0);
    rig.today += 7;
    rig_slots(1, rise_to(7), 0, 0);
    assert_events(0, 0, 0);
    rig_nights(1, 0);
    rig_nights(1, rise_to(7));
    assert_events(1, 0, 0);
    ck_assert(rig.last_event.episode_kind == EPISODE_LOW && !rig.trend.episodes[EPISODE_HIGH].open);
}
END_TEST

START_TEST(the_third_fast_night_in_a_window_alerts_with_usual_ones_between)
{
    static const struct {
        double rise_percent;
        int opened;
    } nights[] = {{24, 1}, {23, 0}};
    rig_start();
    rig_nights(60, 0);
    for (int night = 0; night < 3; night++) {
        assert_events(0, 0, 0);
        rig_nights(2, 0);
        rig_nights(1, nights[_i].rise_percent);
    }
    assert_events(nights[_i].opened, 0, 0);
    ck_assert_int_eq(rig.last.rule, nights[_i].opened ? RULE_RECURRING : RULE_NONE);
    rig_nights(2, 0);
    rig_nights(1, nights[_i].rise_percent); /* those that were told do not count again */
    assert_events(nights[_i].opened, 0, nights[_i].opened);
}
END_TEST

START_TEST(the_third_night_beyond_a_limit_in_a_window_alerts_with_usual_ones_between)
{
    rig_start();
    rig_nights(60, 0);
    for (int night = 0; night < 3; night++) {
        assert_events(0, 0, 0);
        rig_nights(2, 0);
        rig_nights(1, rise_to(_i ? 35 : 6));
    }
    ck_assert_int_eq(rig.last.rule, _i ? RULE_HIGH_LIMIT : RULE_LOW_LIMIT);
    rig_nights(2, 0);
    rig_nights(1, rise_to(_i ? 35 : 6));
    assert_events(1, 0, 1);
}
END_TEST

START_TEST(a_rise_that_lasts_alerts_however_wide_the_range_is)
{
    rig_start();
    rig.trend.settings.rise_spreads = 10;
    for (int i = 0; i < 60; i++)
        rig_nights(1, 10 * (i % 3 - 1));
    rig_nights(4, _i ? 20.6 : 20.2);
    assert_events(0, 0, 0);
    ck_assert_int_eq(rig_nights(1, 25).rule, _i ? RULE_LASTING : RULE_NONE);
    assert_events(_i, 0, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, c_has_its_reference_values);
    tcase_add_test(tests, c_needs_four_rates);
    tcase_add_test(tests, the_manuals_worked_example_is_right);
    tcase_add_loop_test(tests, one_slot_alerts_on_two_days_that_bear_each_other_out, 0,
                        COUNT_OF(ALONE));
    tcase_add_loop_test(tests, three_slots_alert_together_on_a_smaller_rise, 0, COUNT_OF(TOGETHER));
    tcase_add_test(tests, one_wild_day_is_no_alert);
    tcase_add_loop_test(tests, one_wild_slot_does_not_carry_the_others, 0, COUNT_OF(SHARES));
    tcase_add_test(tests, two_slots_are_pooled_over_24_hours_without_a_borrowed_third);
    tcase_add_loop_test(tests, a_patient_who_varies_needs_a_larger_rise, 0, COUNT_OF(VARIABLE));
    tcase_add_loop_test(tests, readings_a_week_apart_bear_each_other_out_and_later_ones_do_not, 0,
                        2);
    tcase_add_loop_test(tests, a_fall_and_the_way_back_are_no_alert_by_either_rule, 0, 2);
    tcase_add_loop_test(tests, a_small_trend_alerts_by_the_plain_rule_only, 0, 2);
    tcase_add_test(tests, the_plain_rule_needs_today_above_the_windows_first_day);
    tcase_add_test(tests, stable_is_inside_the_range_on_both_sides_with_another_rate_in_the_window);
    tcase_add_loop_test(tests, a_limit_needs_a_second_reading_but_no_baseline_by_either_rule, 0,
                        COUNT_OF(LIMITS));
    tcase_add_test(tests, the_second_reading_is_one_of_a_slots_last_two_within_the_window);
    tcase_add_loop_test(tests, the_third_fast_night_in_a_window_alerts_with_usual_ones_between, 0,
                        2);
    tcase_add_loop_test(
        tests, the_third_night_beyond_a_limit_in_a_window_alerts_with_usual_ones_between, 0, 2);
    tcase_add_loop_test(tests, a_rise_that_lasts_alerts_however_wide_the_range_is, 0, 2);
}

#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "tests/support/suite.h"
#include "trend/use.h"

static struct use_day days[4000];
static size_t count;
static struct use_spell spell;
static struct use_verdict last_notice;
static struct use_settings settings;
static double break_limit_h;

/* Returns how many notices these days gave. */
static int live(int length, double used_h, double unknown_h)
{
    int notices = 0;
    for (int i = 0; i < length; i++) {
        days[count] = (struct use_day){(int32_t)count, used_h, unknown_h};
        size_t shown = ++count < USE_HISTORY_DAYS ? count : USE_HISTORY_DAYS;
        struct use_verdict verdict =
            use_evaluate(&settings, days + count - shown, shown, break_limit_h, &spell);
        if (verdict.event != EPISODE_NO_CHANGE) {
            last_notice = verdict;
            notices++;
        }
    }
    return notices;
}

static void begin_without_days(void)
{
    count = 0;
    spell = (struct use_spell){0};
    settings = use_settings_defaults();
    break_limit_h = 24;
}

static void begin(double usual_h)
{
    begin_without_days();
    ck_assert_int_eq(live(30, usual_h, 0), 0);
}

START_TEST(low_use_gives_one_notice_and_one_ending)
{
    begin(16);
    ck_assert_int_eq(live(2, 5, 0) + live(1, 16, 0) + live(2, 5, 0), 0);
    ck_assert_int_eq(live(1, 8, 0), 1);
    ck_assert(last_notice.event == EPISODE_OPENED && spell.kind == USE_LOW);
    ck_assert_int_eq(spell.since_day, 33);
    ck_assert_double_eq_tol(last_notice.recent_h, 6, 1e-9);
    ck_assert_double_eq(spell.usual_h, 16);
    ck_assert_int_eq(live(100, 5, 0) + live(5, 12.5, 0) + live(5, 11.5, 0), 0);
    ck_assert_int_eq(live(60, 16, 0), 1);
    ck_assert(last_notice.outcome == OUTCOME_RECOVERED && !spell.open);
}
END_TEST

START_TEST(a_creep_is_told_once_whichever_way_and_however_slow)
{
    int length = _i / 2 ? 150 : 56;
    double from_h = _i % 2 ? 23 : 15, to_h = _i % 2 ? 15 : 23;
    struct random random = {(uint64_t)_i};
    begin(from_h);
    int day = 0;
    for (; day < length && !spell.open; day++)
        live(1, from_h + (to_h - from_h) * day / length + 0.5 * random_noise(&random), 0);
    ck_assert(spell.open && spell.kind == (_i % 2 ? USE_FELL : USE_ROSE));
    ck_assert_double_eq(spell.usual_h, from_h);
    ck_assert_int_lt(day, 0.75 * length);
    int notices = 0;
    for (; day < length; day++)
        notices += live(1, from_h + (to_h - from_h) * day / length, 0);
    ck_assert_int_eq(notices + live(200, to_h, 0), 1);
    ck_assert(last_notice.outcome == OUTCOME_NEW_BASELINE);
}
END_TEST

START_TEST(days_that_were_not_observed_are_not_low_and_end_nothing)
{
    begin(16);
    ck_assert_int_eq(live(10, 0, 24) + live(10, 6, 10) + live(3, 16, 0), 0);
    ck_assert_int_eq(live(3, 2, 6), 1); /* at most 8 h, whatever happened in the other 6 */
    ck_assert_int_eq(live(60, 0, 24), 0);
    ck_assert(spell.open);
}
END_TEST

START_TEST(a_run_skips_a_short_outage_but_not_a_long_one)
{
    begin(16);
    ck_assert_int_eq(live(2, 5, 0) + live(10, 0, 24) + live(2, 5, 0) + live(2, 0, 24), 0);
    ck_assert_int_eq(live(1, 5, 0), 1);
}
END_TEST

START_TEST(a_sharp_rise_is_noticed_once_and_becomes_the_habit)
{
    begin(16);
    ck_assert_int_eq(live(20, 23, 0), 1);
    ck_assert_int_eq(spell.kind, USE_ROSE);
    ck_assert_int_eq(live(100, 23, 0), 1);
    ck_assert_int_eq(last_notice.outcome, OUTCOME_NEW_BASELINE);
}
END_TEST

START_TEST(a_sharp_fall_that_becomes_low_use_escalates)
{
    begin(22);
    ck_assert_int_eq(live(5, 15, 0), 1);
    ck_assert_int_eq(spell.kind, USE_FELL);
    ck_assert_int_eq(live(5, 4, 0), 1);
    ck_assert(last_notice.event == EPISODE_ESCALATED && spell.kind == USE_LOW);
    ck_assert_int_eq(spell.since_day, 30);
    ck_assert_int_eq(live(60, 15, 0), 1); /* and the same fall is not reported over again */
}
END_TEST

START_TEST(low_use_that_stops_escalates_once_and_again_after_a_return)
{
    begin(16);
    ck_assert_int_eq(live(5, 5, 0), 1);
    ck_assert(spell.level == 1 && !spell.is_stopped);
    ck_assert_int_eq(live(5, 0.5, 0) + live(2, 0.49, 0), 0);
    ck_assert_int_eq(live(1, 0.49, 0), 1);
    ck_assert(last_notice.event == EPISODE_ESCALATED && last_notice.first_day == 40);
    ck_assert(spell.kind == USE_LOW && spell.is_stopped && spell.level == 2);
    ck_assert_int_eq(spell.since_day, 30);
    ck_assert_int_eq(live(60, 0, 0), 0);
    ck_assert(spell.is_stopped);
    ck_assert_int_eq(live(1, 0.5, 0), 0);
    ck_assert(spell.open && !spell.is_stopped);
    ck_assert_int_eq(live(3, 0, 0), 1);
    ck_assert_int_eq(spell.level, 3);
    ck_assert_int_eq(live(3, 15, 0), 1);
    ck_assert_int_eq(last_notice.outcome, OUTCOME_RECOVERED);
}
END_TEST

START_TEST(use_that_stops_at_once_or_never_starts_opens_as_stopped)
{
    begin(16);
    ck_assert_int_eq(live(20, 0, 0), 1);
    ck_assert(last_notice.event == EPISODE_OPENED && spell.is_stopped && spell.usual_h == 16);
    begin_without_days();
    settings.prescribed_h = 1;
    ck_assert_int_eq(live(3, 0, 0), 1);
    ck_assert(spell.kind == USE_LOW && spell.is_stopped && isnan(spell.usual_h));
}
END_TEST

START_TEST(use_has_not_stopped_within_a_break_that_is_a_habit)
{
    begin(16);
    break_limit_h = 5 * 24;
    ck_assert_int_eq(live(4, 0, 0), 1);
    ck_assert(!spell.is_stopped);
    ck_assert_int_eq(live(1, 0, 0), 1);
    begin(16);
    break_limit_h = 5 * 24 + 1;
    ck_assert_int_eq(live(5, 0, 0), 1);
    ck_assert_int_eq(live(1, 0, 0), 1);
}
END_TEST

START_TEST(without_a_prescription_only_a_habit_can_stop)
{
    begin_without_days();
    settings.prescribed_h = 0;
    ck_assert_int_eq(live(50, 0, 0), 0);
    ck_assert_int_eq(live(50, 0.5, 0), 0);
    ck_assert_int_eq(live(100, 0, 0), 1); /* and no use never settles as a new level */
    ck_assert(spell.kind == USE_FELL && spell.is_stopped && spell.open);
    ck_assert_int_eq(live(1, 0.5, 0) + live(3, 0, 0), 1); /* the old habit is out of the history */
}
END_TEST

START_TEST(a_rise_that_turns_into_a_fall_is_not_back_to_usual)
{
    begin(20);
    settings.prescribed_h = 0;
    ck_assert_int_eq(live(3, 24, 0), 1);
    ck_assert_int_eq(live(3, 15.9, 0), 1);
    ck_assert(last_notice.event == EPISODE_ESCALATED && spell.kind == USE_FELL);
    begin(20);
    ck_assert_int_eq(live(3, 24, 0) + live(3, 22, 0), 1);
    ck_assert_int_eq(live(2, 15, 0) + live(1, 21.9, 0) + live(1, 16, 0), 0);
    ck_assert_int_eq(live(1, 16, 0), 1);
    ck_assert_int_eq(last_notice.outcome, OUTCOME_RECOVERED);
}
END_TEST

START_TEST(each_notice_starts_and_ends_at_its_stated_hours)
{
    begin(14);
    ck_assert_int_eq(live(5, 12, 0) + live(5, 11, 1), 0);
    ck_assert_int_eq(live(3, 11.99, 0), 1);
    ck_assert_int_eq(live(5, 13.49, 0), 0);
    ck_assert_int_eq(live(3, 13.5, 0), 1);
    begin(20);
    ck_assert_int_eq(live(3, 16, 0) + live(3, 23.99, 0), 0);
    ck_assert_int_eq(live(3, 15.99, 0), 1);
    ck_assert_int_eq(live(3, 17.99, 0), 0);
    ck_assert_int_eq(live(3, 18, 0), 1);
}
END_TEST

START_TEST(a_habit_takes_seven_days_and_a_new_one_four_weeks)
{
    for (int usual_days = 6; usual_days <= 7; usual_days++) {
        begin_without_days();
        ck_assert_int_eq(live(usual_days, 12, 3) + live(3, 20, 0), usual_days == 7);
    }
    begin_without_days();
    ck_assert_int_eq(live(7, 12, 3.01) + live(3, 20, 0), 0);
    begin(16);
    ck_assert_int_eq(live(28, 23, 0), 1);
    ck_assert_int_eq(live(1, 23, 0), 1);
    begin(16);
    ck_assert_int_eq(live(26, 23, 0) + live(3, 20.9, 0), 1);
    ck_assert_int_eq(live(3, 21, 0), 1);
}
END_TEST

START_TEST(the_habit_comes_from_six_weeks_and_outlasts_a_sharp_change)
{
    for (int unseen = 32; unseen <= 33; unseen++) {
        begin_without_days();
        ck_assert_int_eq(live(7, 16, 0) + live(unseen, 0, 24) + live(3, 21, 0), unseen == 32);
    }
    begin(19);
    ck_assert_int_eq(live(3, 14, 0) + live(3, 19, 0), 2);
    ck_assert_int_eq(live(3, 24, 0), 1);
}
END_TEST

START_TEST(half_an_hour_a_day_is_low_or_a_fall_and_has_not_stopped)
{
    begin(16);
    ck_assert(live(3, 0.5, 0) == 1 && spell.kind == USE_LOW && !spell.is_stopped);
    for (int risen_days = 0; risen_days <= 3; risen_days += 3) {
        begin(16);
        settings.prescribed_h = 0;
        live(risen_days, 22, 0);
        ck_assert(live(3, 0.5, 0) == 1 && spell.kind == USE_FELL && !spell.is_stopped);
    }
}
END_TEST

START_TEST(a_run_skips_three_unknown_days_and_ends_with_a_known_one)
{
    for (int skipped = 3; skipped <= 4; skipped++) {
        begin(16);
        ck_assert_int_eq(live(2, 5, 0) + live(skipped, 0, 24) + live(1, 5, 0), skipped == 3);
    }
    begin(16);
    ck_assert_int_eq(live(2, 5, 0) + live(1, 12, 0) + live(1, 5, 0), 0);
    ck_assert_int_eq(use_evaluate(&settings, NULL, 0, 24, &spell).event, EPISODE_NO_CHANGE);
}
END_TEST

START_TEST(a_slot_has_hours_unless_over_an_eighth_of_it_is_unknown)
{
    struct slot slots[] = {
        {{1}, .end_s = 8 * HOUR_S, .state_s = {[THERAPY_IN_USE] = 7 * HOUR_S}},
        {{2}, HOUR_S, 9 * HOUR_S, .state_s = {[THERAPY_IN_USE] = 7 * HOUR_S - 1}},
    };
    ck_assert_double_eq(use_slot_hours(&slots[0]), 7);
    ck_assert_double_nan(use_slot_hours(&slots[1]));
    size_t next = 0;
    ck_assert_double_eq(use_next_day(slots, 2, &next).unknown_h, 17);
    ck_assert_int_eq(use_next_day(slots, 2, &next).day, 2);
    ck_assert_uint_eq(next, 2);
}
END_TEST

START_TEST(ten_ordinary_years_give_no_notice)
{
    struct random random = {1};
    begin(16);
    for (int day = 0; day < 3650; day++)
        ck_assert_int_eq(live(1, 16 + 1.5 * random_noise(&random), day % 9 ? 0.5 : 3), 0);
}
END_TEST

START_TEST(a_day_counts_what_its_slots_did_not_see_as_unknown)
{
    const struct slot slots[] = {
        {.end_s = 9 * HOUR_S, .state_s = {[THERAPY_IN_USE] = 9 * HOUR_S}},
        {.end_s = 8 * HOUR_S,
         .state_s = {[THERAPY_OFF] = 4 * HOUR_S,
                     [THERAPY_IN_USE] = 2 * HOUR_S,
                     [THERAPY_UNUSABLE] = HOUR_S}},
        {.end_s = 8 * HOUR_S, .state_s = {[THERAPY_IDLE] = 8 * HOUR_S}},
    };
    struct use_day day = use_day_of(1, slots, 3);
    ck_assert_double_eq(use_hours(&day), 11);
    ck_assert_double_eq(day.unknown_h, 2);
    day = use_day_of(1, slots, 2);
    ck_assert_double_eq(day.unknown_h, 10);
    ck_assert_double_nan(use_hours(&day));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_creep_is_told_once_whichever_way_and_however_slow, 0, 4);
    tcase_add_test(tests, low_use_gives_one_notice_and_one_ending);
    tcase_add_test(tests, days_that_were_not_observed_are_not_low_and_end_nothing);
    tcase_add_test(tests, a_run_skips_a_short_outage_but_not_a_long_one);
    tcase_add_test(tests, a_sharp_rise_is_noticed_once_and_becomes_the_habit);
    tcase_add_test(tests, a_sharp_fall_that_becomes_low_use_escalates);
    tcase_add_test(tests, low_use_that_stops_escalates_once_and_again_after_a_return);
    tcase_add_test(tests, use_that_stops_at_once_or_never_starts_opens_as_stopped);
    tcase_add_test(tests, use_has_not_stopped_within_a_break_that_is_a_habit);
    tcase_add_test(tests, without_a_prescription_only_a_habit_can_stop);
    tcase_add_test(tests, a_rise_that_turns_into_a_fall_is_not_back_to_usual);
    tcase_add_test(tests, each_notice_starts_and_ends_at_its_stated_hours);
    tcase_add_test(tests, a_habit_takes_seven_days_and_a_new_one_four_weeks);
    tcase_add_test(tests, the_habit_comes_from_six_weeks_and_outlasts_a_sharp_change);
    tcase_add_test(tests, half_an_hour_a_day_is_low_or_a_fall_and_has_not_stopped);
    tcase_add_test(tests, a_run_skips_three_unknown_days_and_ends_with_a_known_one);
    tcase_add_test(tests, a_slot_has_hours_unless_over_an_eighth_of_it_is_unknown);
    tcase_add_test(tests, ten_ordinary_years_give_no_notice);
    tcase_add_test(tests, a_day_counts_what_its_slots_did_not_see_as_unknown);
}

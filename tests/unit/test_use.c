#include <math.h>

#include "base/civil.h"
#include "base/random.h"
#include "tests/support/suite.h"
#include "trend/use.h"

static struct use_day days[4000];
static size_t count;
static struct use_spell spell;
static struct use_verdict last_notice;

/* Returns how many notices these days gave. */
static int live(int length, double used_h, double unknown_h)
{
    struct use_settings settings = use_settings_defaults();
    int notices = 0;
    for (int i = 0; i < length; i++) {
        days[count] = (struct use_day){(int32_t)count, used_h, unknown_h};
        size_t shown = ++count < USE_HISTORY_DAYS ? count : USE_HISTORY_DAYS;
        struct use_verdict verdict = use_evaluate(&settings, days + count - shown, shown, &spell);
        if (verdict.event != EPISODE_NO_CHANGE) {
            last_notice = verdict;
            notices++;
        }
    }
    return notices;
}

static void begin(double usual_h)
{
    count = 0;
    spell = (struct use_spell){0};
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
    tcase_add_test(tests, low_use_gives_one_notice_and_one_ending);
    tcase_add_test(tests, days_that_were_not_observed_are_not_low_and_end_nothing);
    tcase_add_test(tests, a_run_skips_a_short_outage_but_not_a_long_one);
    tcase_add_test(tests, a_sharp_rise_is_noticed_once_and_becomes_the_habit);
    tcase_add_test(tests, a_sharp_fall_that_becomes_low_use_escalates);
    tcase_add_test(tests, ten_ordinary_years_give_no_notice);
    tcase_add_test(tests, a_day_counts_what_its_slots_did_not_see_as_unknown);
}

/* Hours at a dangerous rate, through patient/. */
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "tests/support/course_rig.h"
#include "tests/support/suite.h"

/* Inside each slot, and just before, at and after the end of one. */
static const double STARTS_H[] = {0, 4.53, 7.6, 12.2, 15.9, 23.5};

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
    patient_rig_restart(gateway, 0.05);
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
    json_auto_t *summaries = patient_rig_messages(gateway, "slot_summary");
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
        patient_rig_restart(gateway, 0.05);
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
            patient_rig_restart(gateway, random_between(&chance, 0, 2));
        pass(floor(random_between(&chance, 0, 4)), NAN);
        pass(floor(random_between(&chance, 1, 130)), 16);
    }
    pass(10 * 24, 16);
    ck_assert_int_gt(told("").stable, 0);
    json_auto_t *messages = patient_rig_messages(gateway, "");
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
}

/* Breaks, the habit of them, and a gateway that has power only with the machine. */
#include <math.h>

#include "base/civil.h"
#include "tests/support/outings.h"
#include "tests/support/suite.h"
#include "trend/break_habit.h"
#include "trend/power.h"

static const int64_t T0 = 1000 * (int64_t)DAY_S;

static struct presence presence;
static int64_t now_s;
static bool has_rate;

static void begin(void)
{
    presence = (struct presence){.break_limit_h = 3};
    now_s = T0;
    has_rate = true;
    ck_assert_int_eq(presence_advance(&presence, now_s).end_s, 0);
}

/* In phases of up to 30 s. Returns the last break that they ended. */
static struct gap pass(int64_t length_s, enum therapy_state state)
{
    struct gap last = {0};
    for (int64_t end_s = now_s + length_s; now_s < end_s;) {
        struct gap phase = {now_s, now_s + 30 < end_s ? now_s + 30 : end_s};
        struct gap ended = presence_add_phase(&presence, state, has_rate, phase);
        last = ended.end_s ? ended : last;
        now_s = phase.end_s;
        ck_assert(!presence_advance(&presence, now_s).end_s);
    }
    return last;
}

START_TEST(a_notice_is_due_at_the_limit_and_ends_with_five_minutes_of_breathing)
{
    begin();
    pass(HOUR_S, THERAPY_IN_USE);
    ck_assert(!presence_ends_notice(&presence));
    pass(3 * HOUR_S - 1, THERAPY_IDLE);
    ck_assert(!presence_needs_notice(&presence));
    pass(1, THERAPY_IDLE);
    ck_assert(presence_needs_notice(&presence));
    presence.notice_since_s = presence.breathing_s;
    ck_assert(!presence_needs_notice(&presence) && !presence_ends_notice(&presence));
    ck_assert_int_eq(pass(299, THERAPY_IN_USE).end_s, 0);
    ck_assert(!presence_ends_notice(&presence));
    struct gap ended = pass(1, THERAPY_IN_USE);
    ck_assert(ended.start_s == T0 + HOUR_S && ended.end_s == T0 + 4 * HOUR_S);
    ck_assert(presence_ends_notice(&presence));
}
END_TEST

START_TEST(phases_add_up_only_within_five_minutes_of_each_other)
{
    for (int apart_s = 300; apart_s <= 301; apart_s++) {
        begin();
        pass(2 * HOUR_S, THERAPY_OFF);
        pass(60, THERAPY_IN_USE);
        pass(apart_s, THERAPY_IDLE);
        pass(299, THERAPY_IN_USE);
        ck_assert_int_eq(presence.breathing_s, apart_s == 300 ? now_s : T0);
    }
}
END_TEST

START_TEST(breathing_without_a_rate_takes_15_minutes_to_end_a_break)
{
    begin();
    pass(300, THERAPY_IN_USE);
    pass(HOUR_S, THERAPY_IDLE);
    has_rate = false;
    ck_assert_int_eq(pass(899, THERAPY_IN_USE).end_s, 0);
    ck_assert_int_ne(pass(1, THERAPY_IN_USE).end_s, 0);
}
END_TEST

static bool is_recorded(int64_t idle_s, int64_t unusable_s)
{
    pass(idle_s, THERAPY_IDLE);
    pass(unusable_s, THERAPY_UNUSABLE);
    return pass(300, THERAPY_IN_USE).end_s;
}

START_TEST(a_break_that_was_mostly_not_observed_is_no_habit)
{
    begin();
    ck_assert(is_recorded(HOUR_S, HOUR_S));
    ck_assert(!is_recorded(HOUR_S, HOUR_S + 1));
    ck_assert(!is_recorded(0, DAY_S - 1));
    ck_assert(is_recorded(0, DAY_S));
    presence.power_is_shared = true;
    ck_assert(is_recorded(0, HOUR_S));
}
END_TEST

START_TEST(a_long_phase_is_no_outage)
{
    begin();
    presence_add_phase(&presence, THERAPY_OFF, false, (struct gap){T0, T0 + HOUR_S});
    ck_assert_int_eq(presence_advance(&presence, T0 + HOUR_S).end_s, 0);
}
END_TEST

START_TEST(a_break_is_recorded_from_an_hour)
{
    for (int break_s = HOUR_S - 1; break_s <= HOUR_S; break_s++) {
        begin();
        pass(break_s, THERAPY_OFF);
        ck_assert_int_eq(pass(300, THERAPY_IN_USE).start_s, break_s == HOUR_S ? T0 : 0);
    }
}
END_TEST

START_TEST(the_machine_is_as_the_last_phase_showed_it_for_five_minutes)
{
    const char *expected[THERAPY_STATES] = {"off", "running", "running", "unknown"};
    for (enum therapy_state state = 0; state < THERAPY_STATES; state++) {
        begin();
        pass(30, state);
        presence_advance(&presence, now_s + 300);
        ck_assert_str_eq(machine_activity_names[presence.machine], expected[state]);
        presence_advance(&presence, now_s + 301);
        ck_assert_int_eq(presence.machine, MACHINE_IS_UNKNOWN);
    }
}
END_TEST

START_TEST(half_an_hour_without_running_is_an_outage_and_a_notice_waits_after_it)
{
    begin();
    ck_assert_int_eq(presence_advance(&presence, T0 + 1799).end_s, 0);
    struct gap outage = presence_advance(&presence, T0 + 3599);
    ck_assert(outage.start_s == T0 + 1799 && outage.end_s == T0 + 3599);
    now_s = T0 + DAY_S;
    presence_advance(&presence, now_s);
    pass(899, THERAPY_IDLE);
    ck_assert(!presence_needs_notice(&presence));
    pass(1, THERAPY_IDLE);
    ck_assert(presence_needs_notice(&presence));
}
END_TEST

START_TEST(a_clock_that_is_put_back_restarts_the_break_and_ends_no_notice)
{
    begin();
    pass(HOUR_S, THERAPY_IN_USE);
    presence.notice_since_s = presence.notice_ended_s = now_s;
    presence_advance(&presence, now_s - 1799);
    ck_assert(presence.running_s == now_s && presence.breathing_s == now_s);
    presence_advance(&presence, now_s - 1800);
    ck_assert(presence.running_s == now_s - 1800 && presence.breathing_s == now_s - 1800);
    ck_assert(presence.began_s == T0 && !presence_ends_notice(&presence));
    presence_advance(&presence, T0 - DAY_S);
    ck_assert(presence.began_s == T0 - DAY_S && presence.notice_ended_s == T0 - DAY_S);
}
END_TEST

static struct gap break_of(double hours, double ended_days_ago)
{
    int64_t end_s = T0 - llround(ended_days_ago * DAY_S);
    return (struct gap){end_s - llround(hours * HOUR_S), end_s};
}

#define HABIT(monitored_days, ...)                                                 \
    break_habit_of((const struct gap[]){__VA_ARGS__},                              \
                   sizeof((const struct gap[]){__VA_ARGS__}) / sizeof(struct gap), \
                   T0 - llround((double)(monitored_days)*DAY_S), T0)

static void assert_habit(struct break_habit habit, double usual_h, double limit_h)
{
    ck_assert_double_eq_tol(habit.usual_h, usual_h, 1e-3);
    ck_assert_double_eq_tol(habit.limit_h, limit_h, 1e-3);
}

START_TEST(the_limit_is_half_as_long_again_as_the_habit_from_3_to_24_hours)
{
    assert_habit(break_habit_of(NULL, 0, 0, T0), 1, 3);
    assert_habit(HABIT(30, break_of(5, 3), break_of(6, 2), break_of(2, 0)), 6, 9);
    assert_habit(HABIT(30, break_of(17, 2), break_of(17, 1)), 17, 24);
    assert_habit(HABIT(30, break_of(4, 2), break_of(20, 1)), 6, 9); /* one long break is no habit */
    assert_habit(HABIT(30, break_of(20, 1)), 1.5, 3);
}
END_TEST

START_TEST(the_habit_comes_from_the_last_180_days)
{
    assert_habit(HABIT(400, break_of(8, 179.99), break_of(8, 1)), 8, 12);
    assert_habit(HABIT(400, break_of(8, 180), break_of(8, 1)), 1.5, 3);
    assert_habit(HABIT(400, break_of(8, 1), break_of(8, 0)), 8, 12);
    assert_habit(HABIT(400, break_of(8, 1), break_of(8, -0.01)), 1.5, 3);
}
END_TEST

START_TEST(the_limit_is_a_day_until_14_days_were_spent_at_home)
{
    assert_habit(HABIT(14, break_of(1, 1)), 1, 3);
    struct break_habit learning[] = {
        HABIT(13.99, break_of(1, 1)),
        HABIT(19.99, break_of(6 * 24, 1)),
        HABIT(400, break_of(300 * 24, 13.99)),
    };
    for (int i = 0; i < 3; i++)
        ck_assert(isnan(learning[i].usual_h) && learning[i].limit_h == 24);
    assert_habit(HABIT(20, break_of(6 * 24, 1)), 1, 3);
    assert_habit(HABIT(400, break_of(300 * 24, 14)), 1, 3);
}
END_TEST

#define FOUR_BREAKS(hours) \
    break_of(hours, 30), break_of(hours, 20), break_of(hours, 10), break_of(hours, 1)

START_TEST(breaks_of_over_a_day_are_a_habit_from_the_fifth_in_six_weeks)
{
    assert_habit(HABIT(90, FOUR_BREAKS(96)), 1, 3);
    assert_habit(HABIT(90, break_of(72, 41.99), FOUR_BREAKS(96)), 96, 144);
    assert_habit(HABIT(90, break_of(72, 42), FOUR_BREAKS(96)), 1, 3);
    assert_habit(HABIT(90, break_of(24, 40), FOUR_BREAKS(24)), 24, 36);
    assert_habit(HABIT(90, break_of(23.9, 40), FOUR_BREAKS(23.9)), 23.9, 24);
    assert_habit(HABIT(90, break_of(40, 40), break_of(200, 30), break_of(30, 20), break_of(150, 10),
                       break_of(50, 1)),
                 50, 75);
}
END_TEST

START_TEST(ordinary_outings_give_at_most_two_notices_a_year)
{
    for (enum outing_routine routine = 0; routine < ROUTINES; routine++)
        for (uint64_t seed = 1; seed <= 3; seed++)
            ck_assert_int_le(outings_score(routine, 3 * 365, seed).notices, 3 * 2);
}
END_TEST

struct day {
    double used_h, off_h, outage_h;
};

/* Each day is two slots. Its outage begins with the second, and the first holds the rest. */
static bool is_shared(bool was_shared, const struct day *days, size_t count)
{
    struct slot slots[32] = {0};
    struct gap outages[16];
    size_t outage_count = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t noon_s = T0 + (int64_t)i * DAY_S + DAY_S / 2;
        slots[2 * i] = (struct slot){{(int32_t)i}, noon_s - DAY_S / 2, noon_s};
        slots[2 * i].state_s[THERAPY_IN_USE] = days[i].used_h * HOUR_S;
        slots[2 * i].state_s[THERAPY_OFF] = days[i].off_h * HOUR_S;
        slots[2 * i + 1] = (struct slot){{(int32_t)i, SLOT_DAY}, noon_s, noon_s + DAY_S / 2};
        if (days[i].outage_h > 0)
            outages[outage_count++] =
                (struct gap){noon_s, noon_s + llround(days[i].outage_h * HOUR_S)};
    }
    return power_is_shared(slots, 2 * count, outages, outage_count, was_shared);
}

#define SHARED(was, ...)                              \
    is_shared(was, (const struct day[]){__VA_ARGS__}, \
              sizeof((const struct day[]){__VA_ARGS__}) / sizeof(struct day))

START_TEST(power_is_shared_with_outages_on_three_of_four_days_and_no_machine_off)
{
    const struct day cut = {10, 0, 10}, whole = {12, 0, 0}, away = {0, 0, 0};
    ck_assert(!SHARED(false, cut, cut));
    ck_assert(SHARED(false, cut, cut, cut));
    ck_assert(SHARED(false, cut, whole, cut, away, away, cut));
    ck_assert(!SHARED(false, cut, whole, whole, cut, cut));
    ck_assert(SHARED(false, cut, cut, {0.5, 0, 10}));
    ck_assert(!SHARED(false, cut, cut, {0.4999, 0, 10}));
    ck_assert(SHARED(false, cut, cut, {9, 3, 10}));
    ck_assert(!SHARED(false, cut, cut, {9, 3.01, 10}));
    ck_assert(!SHARED(false, cut, cut, cut, {0, 4, 0}));
}
END_TEST

START_TEST(a_day_of_one_slot_counts_like_any_other)
{
    struct slot slots[3];
    struct gap outages[3];
    for (int day = 0; day < 3; day++) {
        int64_t start_s = (int64_t)day * DAY_S;
        slots[day] = (struct slot){{day}, start_s, start_s + DAY_S};
        slots[day].state_s[THERAPY_IN_USE] = HOUR_S;
        outages[day] = (struct gap){start_s + HOUR_S, start_s + DAY_S};
    }
    ck_assert(power_is_shared(slots, 3, outages, 3, false));
}
END_TEST

START_TEST(shared_power_ends_when_the_machine_is_seen_off_or_outages_stop)
{
    const struct day cut = {10, 0, 10}, whole = {12, 0, 0};
    ck_assert(!SHARED(true, cut, cut, cut, {8, 4, 0}));
    ck_assert(SHARED(true, cut, whole, whole, whole));
    ck_assert(!SHARED(true, cut, whole, whole, whole, whole));
    ck_assert(
        SHARED(true, whole, whole, whole)); /* back from hospital, with too few days to tell */
}
END_TEST

START_TEST(an_outage_counts_as_off_but_for_its_first_20_minutes_and_never_twice)
{
    struct slot slots[] = {
        {.start_s = 0, .end_s = 8 * HOUR_S, .state_s = {[THERAPY_IN_USE] = 5 * HOUR_S}},
        {.start_s = 8 * HOUR_S, .end_s = 16 * HOUR_S, .state_s = {[THERAPY_OFF] = 60}},
        {.start_s = 16 * HOUR_S, .end_s = DAY_S},
        {.start_s = DAY_S, .end_s = 32 * HOUR_S},
    };
    const struct gap outages[] = {{5 * HOUR_S, 17 * HOUR_S}, {20 * HOUR_S, 21 * HOUR_S}};
    power_count_outages_as_off(slots, 4, outages, 2);
    const double expected_min[] = {160, 480, 100, 0};
    for (int i = 0; i < 4; i++)
        ck_assert_double_eq(slots[i].state_s[THERAPY_OFF], expected_min[i] * MINUTE_S);
}
END_TEST

START_TEST(one_rate_among_unclear_phases_does_not_end_a_break)
{
    begin();
    pass(2 * HOUR_S, THERAPY_IDLE);
    pass(30, THERAPY_IN_USE);
    has_rate = false;
    pass(600, THERAPY_IN_USE);
    ck_assert_int_eq(presence.breathing_s, T0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_notice_is_due_at_the_limit_and_ends_with_five_minutes_of_breathing);
    tcase_add_test(tests, phases_add_up_only_within_five_minutes_of_each_other);
    tcase_add_test(tests, breathing_without_a_rate_takes_15_minutes_to_end_a_break);
    tcase_add_test(tests, a_break_that_was_mostly_not_observed_is_no_habit);
    tcase_add_test(tests, a_long_phase_is_no_outage);
    tcase_add_test(tests, a_break_is_recorded_from_an_hour);
    tcase_add_test(tests, the_machine_is_as_the_last_phase_showed_it_for_five_minutes);
    tcase_add_test(tests, half_an_hour_without_running_is_an_outage_and_a_notice_waits_after_it);
    tcase_add_test(tests, a_clock_that_is_put_back_restarts_the_break_and_ends_no_notice);
    tcase_add_test(tests, the_limit_is_half_as_long_again_as_the_habit_from_3_to_24_hours);
    tcase_add_test(tests, the_habit_comes_from_the_last_180_days);
    tcase_add_test(tests, the_limit_is_a_day_until_14_days_were_spent_at_home);
    tcase_add_test(tests, breaks_of_over_a_day_are_a_habit_from_the_fifth_in_six_weeks);
    tcase_add_test(tests, ordinary_outings_give_at_most_two_notices_a_year);
    tcase_add_test(tests, power_is_shared_with_outages_on_three_of_four_days_and_no_machine_off);
    tcase_add_test(tests, a_day_of_one_slot_counts_like_any_other);
    tcase_add_test(tests, shared_power_ends_when_the_machine_is_seen_off_or_outages_stop);
    tcase_add_test(tests, an_outage_counts_as_off_but_for_its_first_20_minutes_and_never_twice);
    tcase_add_test(tests, one_rate_among_unclear_phases_does_not_end_a_break);
}

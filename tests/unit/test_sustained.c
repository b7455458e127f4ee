/* The trace of a signal, and the one rule for a limit on it. */
#include <math.h>

#include "tests/support/suite.h"
#include "trend/sustained.h"

static const struct sustained_limit HIGH = {LIMIT_AT_OR_ABOVE, 30, HOUR_S, .margin = 3};
static const struct sustained_limit LOW = {LIMIT_UNDER, 88, HOUR_S, .margin = 2};

static struct trace trace;
static int64_t now_s;

static void start(void)
{
    trace = (struct trace){0};
    now_s = 1000L * DAY_S;
}

/* A reading every 30 s, of which one in `every` has the value. */
static void watch(int minutes, double value, int every)
{
    for (int i = 0; i < 2 * minutes; i++, now_s += 30)
        trace_add(&trace, (double)now_s, 30, i % every == 0 ? value : NAN);
}

static struct sustained judge(const struct sustained_limit *limit)
{
    return sustained_judge(limit, trace.steps, trace.count, now_s);
}

START_TEST(four_fifths_of_the_time_begin_it_and_end_it_with_a_margin)
{
    const struct sustained_limit *limit = _i ? &LOW : &HIGH;
    double beyond = _i ? 87.5 : 30, near = _i ? 88 : 27, inside = _i ? 90 : 26.5;
    watch(120, inside, 1);
    int64_t began_s = now_s;
    watch(45, beyond, 1);
    ck_assert_int_eq(judge(limit).state, SUSTAINED_BETWEEN);
    watch(5, beyond, 1);
    struct sustained found = judge(limit);
    ck_assert_int_eq(found.state, SUSTAINED_BEYOND);
    ck_assert(found.median == beyond && found.from_s == began_s && found.to_s == now_s);
    watch(120, near, 1);
    watch(45, inside, 1);
    ck_assert_int_eq(judge(limit).state, SUSTAINED_BETWEEN);
    watch(5, inside, 1);
    ck_assert_int_eq(judge(limit).state, SUSTAINED_ENDED);
}
END_TEST

START_TEST(few_values_stretch_it_and_weigh_as_much_as_many)
{
    watch(120, 16, 1);
    watch(9 * 20, 34, 40);
    ck_assert_int_eq(judge(&HIGH).state, SUSTAINED_BETWEEN);
    watch(20, 34, 40);
    ck_assert_int_eq(judge(&HIGH).state, SUSTAINED_BEYOND);
    watch(24 * 60, NAN, 1);
    ck_assert_int_eq(judge(&HIGH).state, SUSTAINED_UNKNOWN);
}
END_TEST

START_TEST(an_hour_that_is_not_watched_breaks_it)
{
    watch(30, 36, 1);
    now_s += _i ? HOUR_S : HOUR_S - TRACE_STEP_S;
    watch(30, 36, 1);
    ck_assert_int_eq(judge(&HIGH).state, _i ? SUSTAINED_UNKNOWN : SUSTAINED_BEYOND);
}
END_TEST

START_TEST(stray_readings_count_for_their_own_time)
{
    for (int i = 0; i < 48; i++, now_s += TRACE_STEP_S)
        trace_add(&trace, (double)now_s, 30, 40);
    ck_assert_int_eq(judge(&HIGH).state, SUSTAINED_UNKNOWN);
}
END_TEST

START_TEST(withdrawn_values_do_not_count)
{
    watch(60, 36, 1);
    trace_withdraw(&trace, now_s - 15L * MINUTE_S, now_s);
    ck_assert_int_eq(judge(&HIGH).state, SUSTAINED_UNKNOWN);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, NULL);
    tcase_add_loop_test(tests, four_fifths_of_the_time_begin_it_and_end_it_with_a_margin, 0, 2);
    tcase_add_test(tests, few_values_stretch_it_and_weigh_as_much_as_many);
    tcase_add_loop_test(tests, an_hour_that_is_not_watched_breaks_it, 0, 2);
    tcase_add_test(tests, stray_readings_count_for_their_own_time);
    tcase_add_test(tests, withdrawn_values_do_not_count);
}

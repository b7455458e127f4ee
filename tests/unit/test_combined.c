/* The combined rule, on nights given by hand. */
#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "tests/support/suite.h"
#include "trend/combined.h"

static const struct night {
    double spo2_percent, pulse_bpm, rate_bpm;
} USUAL = {94, 70, 16}, ILL = {92, 80, 16}, UNWORN = {NAN, NAN, 16};

static struct trend trend;
static struct combined combined;
static struct prescription prescription;
static int32_t day;
static double worn_h;
static int events[EPISODE_RESOLVED + 1];
static struct verdict last_event;

static struct slot slot_of(struct slot_id id, struct night night)
{
    struct slot slot = {id};
    slot_clear_values(&slot);
    slot.rate_bpm = night.rate_bpm;
    slot.values[SIGNAL_SPO2] = night.spo2_percent;
    slot.values[SIGNAL_PULSE] = night.pulse_bpm;
    slot.values[SIGNAL_OXIMETRY_HOURS] = isnan(night.spo2_percent) ? NAN : worn_h;
    return slot;
}

static struct verdict nights(int count, struct night night)
{
    struct verdict verdict = {0};
    while (count-- > 0) {
        struct slot slot = slot_of((struct slot_id){day++, SLOT_NIGHT}, night);
        verdict = combined_evaluate(&combined, &trend, &slot, &prescription);
        events[verdict.event]++;
        if (verdict.event != EPISODE_NO_CHANGE)
            last_event = verdict;
    }
    return verdict;
}

static void begin(void)
{
    struct trend_settings settings = trend_settings_defaults();
    struct use_settings use = use_settings_defaults();
    trend_init(&trend, &settings);
    combined = (struct combined){0};
    prescription = prescription_defaults(&use, &settings);
    day = 20000;
    worn_h = 7;
    memset(events, 0, sizeof events);
}

static void begin_with_a_month(void)
{
    begin();
    ck_assert_int_eq(nights(30, USUAL).combined.state, COMBINED_USUAL);
}

/* In these nights the spreads are the least: 0.8 points, 4/min and 0.8/min. */
static const struct {
    struct night night;
    enum combined_state state;
} WEEKS[] = {
    {{92, 80, 16}, COMBINED_WORSE},
    {{92.7, 74, 16}, COMBINED_WORSE},   /* just over both thresholds */
    {{92.7, 73, 16}, COMBINED_UNUSUAL}, /* the sum is just short */
    {{92.9, 80, 16}, COMBINED_UNUSUAL}, /* SpO2 is just short */
    {{94, 78, 17.3}, COMBINED_WORSE},   /* the rate leads, with too little to alert alone */
    {{94, 110, 16}, COMBINED_UNUSUAL},  /* a pulse alone */
    {{94, 78, 16}, COMBINED_UNUSUAL},   /* a smaller rise that lasts is not stable */
    {{94, 45, 16}, COMBINED_UNUSUAL},   /* nor is a large fall */
    {{91, 60, 16}, COMBINED_WORSE},     /* a large fall, whatever the pulse */
    {{91, NAN, NAN}, COMBINED_WORSE},   /* and with nothing else known */
    {{93, 73, 16.2}, COMBINED_USUAL},
    {{97, 60, 15}, COMBINED_USUAL},        /* all better */
    {{NAN, 100, 17.3}, COMBINED_UNJUDGED}, /* it needs SpO2 */
    {{94, 39, 16}, COMBINED_BEYOND_LIMIT},
};

START_TEST(a_week_of_one_change_is_one_alert_or_none)
{
    begin_with_a_month();
    ck_assert_int_eq(nights(7, WEEKS[_i].night).combined.state, WEEKS[_i].state);
    ck_assert_int_eq(events[EPISODE_OPENED], WEEKS[_i].state == COMBINED_WORSE);
    ck_assert_int_eq(events[EPISODE_ESCALATED] + events[EPISODE_RESOLVED], 0);
}
END_TEST

START_TEST(one_bad_reading_opens_nothing_and_is_not_usual)
{
    begin_with_a_month();
    ck_assert_int_eq(nights(1, (struct night){89, 115, 16}).combined.state, COMBINED_UNUSUAL);
    ck_assert_int_eq(nights(3, USUAL).combined.state, COMBINED_USUAL);
    ck_assert_int_eq(events[EPISODE_OPENED], 0);
}
END_TEST

START_TEST(it_opens_escalates_with_a_further_fall_and_recovers)
{
    begin_with_a_month();
    int32_t first_day = day;
    struct verdict verdict = nights(2, ILL);
    ck_assert_int_eq(verdict.event, EPISODE_OPENED);
    ck_assert_int_eq(verdict.rule, RULE_COMBINED);
    ck_assert_double_eq(verdict.combined.usual_spo2_percent, 94);
    ck_assert_double_eq(verdict.combined.usual_pulse_bpm, 70);
    ck_assert_int_eq(trend.episodes[EPISODE_HIGH].since_day, first_day);
    nights(5, ILL);
    ck_assert_int_eq(events[EPISODE_ESCALATED], 0);
    nights(4, (struct night){90, 80, 16});
    ck_assert_int_eq(events[EPISODE_ESCALATED], 1);
    nights(2, USUAL);
    ck_assert_int_eq(events[EPISODE_RESOLVED], 0);
    nights(4, USUAL);
    ck_assert_int_eq(last_event.outcome, OUTCOME_RECOVERED);
    ck_assert_int_eq(events[EPISODE_OPENED], 1);
}
END_TEST

START_TEST(it_escalates_the_episode_of_a_raised_rate)
{
    begin_with_a_month();
    nights(4, (struct night){NAN, NAN, 21});
    ck_assert_int_eq(events[EPISODE_OPENED], 1);
    ck_assert_int_ne(last_event.rule, RULE_COMBINED);
    nights(4, (struct night){92, 80, 21});
    ck_assert_int_eq(last_event.rule, RULE_COMBINED);
    ck_assert_int_eq(events[EPISODE_OPENED], 1);
    ck_assert_int_eq(events[EPISODE_ESCALATED], 1);
}
END_TEST

START_TEST(a_return_after_it_had_settled_is_told)
{
    begin_with_a_month();
    nights(3, (struct night){94, 82, 17.5});
    nights(3, (struct night){94, 70, 16.6});
    ck_assert_int_eq(events[EPISODE_RESOLVED], 0);
    nights(1, (struct night){94, 70, NAN});
    nights(3, (struct night){92.7, 82, NAN});
    ck_assert_int_eq(events[EPISODE_OPENED], 1);
    ck_assert_int_eq(events[EPISODE_ESCALATED], 1);
}
END_TEST

START_TEST(a_usual_rate_is_no_recovery_of_spo2)
{
    begin_with_a_month();
    nights(3, ILL);
    nights(20, _i ? ILL : UNWORN);
    ck_assert_int_eq(events[EPISODE_RESOLVED], 0);
    nights(40, _i ? ILL : UNWORN);
    ck_assert_int_eq(last_event.outcome, OUTCOME_OXIMETRY_UNRECOVERED);
    ck_assert_int_eq(events[EPISODE_OPENED], 1);
}
END_TEST

START_TEST(a_short_reading_is_not_compared_with_whole_nights)
{
    begin_with_a_month();
    worn_h = 0.5;
    ck_assert_int_eq(nights(5, ILL).combined.state, COMBINED_UNJUDGED);
    ck_assert_int_eq(nights(1, (struct night){85, 70, 16}).combined.state, COMBINED_BEYOND_LIMIT);
    ck_assert_int_eq(events[EPISODE_OPENED], 0);
}
END_TEST

/* Three slots a day, with gaps, and a week of illness in every month. */
static struct slot random_slot(struct random *random, int number, bool has_oximeter)
{
    double ill = number / SLOT_KINDS % 30 >= 23 ? random_between(random, 0.5, 1.5) : 0;
    struct night night = {94 - 2 * ill + random_normal(random),
                          70 + 9 * ill + 4 * random_normal(random),
                          16 + (has_oximeter ? 1 : 5) * ill + random_normal(random)};
    if (!has_oximeter || random_between(random, 0, 1) < 0.3)
        night.spo2_percent = night.pulse_bpm = NAN;
    if (random_between(random, 0, 1) < 0.1)
        night.rate_bpm = NAN;
    return slot_of(slot_numbered(day * SLOT_KINDS + number), night);
}

static void assert_same(const struct verdict *a, const struct verdict *b)
{
    ck_assert(a->state == b->state && a->rule == b->rule && a->event == b->event &&
              a->outcome == b->outcome && a->combined.state == b->combined.state);
    events[a->event]++;
}

START_TEST(without_an_oximeter_it_is_the_rate_rule)
{
    begin();
    static struct trend alone;
    alone = trend;
    struct random random = {(uint64_t)_i};
    for (int number = 0; number < 100 * SLOT_KINDS; number++) {
        struct slot slot = random_slot(&random, number, false);
        struct verdict with = combined_evaluate(&combined, &trend, &slot, &prescription);
        struct verdict without = trend_evaluate(&alone, slot.id, slot.rate_bpm);
        assert_same(&with, &without);
    }
    ck_assert_int_gt(events[EPISODE_OPENED], 0);
}
END_TEST

START_TEST(what_is_recalled_judges_as_what_was_kept)
{
    begin();
    static struct trend before;
    static struct combined recalled, copy;
    recalled = combined;
    struct random random = {(uint64_t)_i};
    for (int number = 0; number < 100 * SLOT_KINDS; number++) {
        struct slot slot = random_slot(&random, number, true);
        before = trend;
        copy = recalled;
        struct verdict kept = combined_evaluate(&combined, &trend, &slot, &prescription);
        struct verdict again = combined_evaluate(&copy, &before, &slot, &prescription);
        assert_same(&kept, &again);
        combined_recall(&recalled, &trend.settings, &slot, kept);
    }
    ck_assert_int_gt(events[EPISODE_OPENED], 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_week_of_one_change_is_one_alert_or_none, 0, COUNT_OF(WEEKS));
    tcase_add_test(tests, one_bad_reading_opens_nothing_and_is_not_usual);
    tcase_add_test(tests, it_opens_escalates_with_a_further_fall_and_recovers);
    tcase_add_test(tests, it_escalates_the_episode_of_a_raised_rate);
    tcase_add_test(tests, a_return_after_it_had_settled_is_told);
    tcase_add_loop_test(tests, a_usual_rate_is_no_recovery_of_spo2, 0, 2);
    tcase_add_test(tests, a_short_reading_is_not_compared_with_whole_nights);
    tcase_add_loop_test(tests, without_an_oximeter_it_is_the_rate_rule, 1, 4);
    tcase_add_loop_test(tests, what_is_recalled_judges_as_what_was_kept, 1, 4);
}

#include <math.h>

#include "base/civil.h"
#include "sim/patient.h"
#include "tests/support/suite.h"
#include "trend/trend.h"
#include "trend/young.h"

enum {
    FIRST_DAY = 20454 /* 2026-01-01 */
};

static const double USUAL_BPM = 16;

static struct trend trend;
static int32_t today;
static int events[EPISODE_RESOLVED + 1];
static struct verdict last_event;

static void begin_with(struct trend_settings settings)
{
    trend_init(&trend, &settings);
    today = FIRST_DAY;
    memset(events, 0, sizeof events);
}

static struct verdict judge(enum slot_kind kind, double rate_bpm)
{
    struct verdict verdict = trend_evaluate(&trend, (struct slot_id){today, kind}, rate_bpm);
    events[verdict.event]++;
    if (verdict.event != EPISODE_NO_CHANGE)
        last_event = verdict;
    return verdict;
}

/* Whole days at a rise over the usual rate, which zigzags by 1%. Returns the last verdict. */
static struct verdict live(int days, double rise_percent)
{
    struct verdict verdict = {0};
    for (int i = 0; i < days; i++, today++)
        for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
            verdict = judge(kind, USUAL_BPM * (1 + (rise_percent + (today % 2 ? 1 : -1)) / 100));
    return verdict;
}

static void ramp(int days, double from_percent, double to_percent)
{
    for (int i = 1; i <= days; i++)
        live(1, from_percent + (to_percent - from_percent) * i / days);
}

static void begin_settled(void)
{
    begin_with(trend_settings_defaults());
    live(60, 0);
}

#define assert_events(opened, escalated, resolved)                                \
    ck_assert_msg(events[EPISODE_OPENED] == (opened) &&                           \
                      events[EPISODE_ESCALATED] == (escalated) &&                 \
                      events[EPISODE_RESOLVED] == (resolved),                     \
                  "opened %d, escalated %d, resolved %d", events[EPISODE_OPENED], \
                  events[EPISODE_ESCALATED], events[EPISODE_RESOLVED])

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

START_TEST(a_gradual_rise_gives_one_alert_for_all_slots_and_one_resolution)
{
    begin_settled();
    int32_t onset = today;
    ramp(5, 0, 25);
    live(5, 25);
    assert_events(1, 0, 0);
    ck_assert_int_eq(last_event.rule, RULE_TREND);
    ck_assert_int_eq(last_event.id.day, onset + 2);
    ck_assert_int_eq(trend.episodes[EPISODE_HIGH].since_day, onset + 1);
    live(1, 0);
    live(1, 25);
    assert_events(1, 0, 0);
    ck_assert_int_eq(live(2, 0).outcome, OUTCOME_RECOVERED);
    live(30, 0);
    assert_events(1, 0, 1);
}
END_TEST

START_TEST(a_step_that_c_cannot_see_alerts_on_its_second_day)
{
    begin_settled();
    live(1, -25); /* spoils C */
    live(1, 0);
    live(1, -25);
    ck_assert_int_eq(live(1, 25).state, VERDICT_UNCONFIRMED);
    assert_events(0, 0, 0);
    live(1, 25);
    assert_events(1, 0, 0);
    ck_assert_int_eq(last_event.rule, RULE_SUDDEN);
    ck_assert_double_lt(last_event.c, last_event.c_threshold);
}
END_TEST

START_TEST(one_wild_day_is_no_alert)
{
    begin_settled();
    live(1, 80);
    ck_assert_double_eq_tol(live(20, 0).baseline_bpm, USUAL_BPM, 0.1);
    assert_events(0, 0, 0);
}
END_TEST

START_TEST(a_fall_and_the_way_back_are_no_alert_by_either_rule)
{
    struct trend_settings settings = trend_settings_defaults();
    settings.rule = _i;
    begin_with(settings);
    live(60, 0);
    ramp(6, 0, -35);
    ramp(6, -35, -3);
    assert_events(0, 0, 0);
}
END_TEST

START_TEST(a_small_trend_alerts_by_the_plain_rule_only)
{
    struct trend_settings settings = trend_settings_defaults();
    settings.rule = _i;
    begin_with(settings);
    live(60, 0);
    ramp(6, 0, 10);
    assert_events(_i == TREND_PLAIN, 0, 0);
    if (_i == TREND_PLAIN)
        ck_assert_int_eq(last_event.rule, RULE_PLAIN);
}
END_TEST

START_TEST(a_month_can_have_its_own_c_threshold)
{
    struct trend_settings settings = trend_settings_defaults();
    settings.rule = TREND_PLAIN;
    settings.c_threshold_by_month[1] = 0.99;
    begin_with(settings);
    live(40, 0);
    ramp(6, 0, 10);
    ck_assert_double_eq(live(13, 0).c_threshold, 0.99);
    assert_events(0, 0, 0);
    ramp(6, 0, 10);
    assert_events(1, 0, 0);
}
END_TEST

START_TEST(a_variable_patient_needs_a_larger_rise)
{
    begin_with(trend_settings_defaults());
    for (int i = 0; i < 20; i++) {
        live(1, -14);
        live(1, 14);
        live(1, 0);
    }
    live(2, 20);
    assert_events(0, 0, 0);
    live(2, 40);
    assert_events(1, 0, 0);
}
END_TEST

START_TEST(only_a_worsening_that_holds_escalates_and_only_once)
{
    begin_settled();
    live(3, 22);
    live(1, 60);
    live(2, 22);
    assert_events(1, 0, 0);
    live(6, 45);
    assert_events(1, 1, 0);
    ck_assert_int_eq(trend.episodes[EPISODE_HIGH].level, 2);
}
END_TEST

START_TEST(an_episode_leaves_the_baseline_alone_until_it_is_the_new_level)
{
    begin_settled();
    ck_assert_double_eq_tol(live(28, 30).baseline_bpm, USUAL_BPM, 0.1);
    assert_events(1, 0, 0);
    struct verdict verdict = live(10, 30);
    ck_assert_int_eq(last_event.outcome, OUTCOME_NEW_BASELINE);
    ck_assert_int_eq(verdict.state, VERDICT_STABLE);
    ck_assert_double_eq_tol(verdict.baseline_bpm, 1.3 * USUAL_BPM, 0.1);
    assert_events(1, 0, 1);
    live(2, 65);
    assert_events(2, 0, 1);
}
END_TEST

START_TEST(a_hospital_stay_is_neither_stable_nor_a_resolution)
{
    begin_settled();
    live(3, 30);
    for (int day = 0; day < 40; day++)
        ck_assert_int_eq(live(1, NAN).state, VERDICT_NOT_ENOUGH_DATA);
    ck_assert_int_eq(live(1, 30).state, VERDICT_RAISED);
    ck_assert_double_eq_tol(live(1, 0).baseline_bpm, USUAL_BPM, 0.1);
    assert_events(1, 0, 0);
    live(1, 0);
    assert_events(1, 0, 1);
    ck_assert_int_eq(last_event.outcome, OUTCOME_RECOVERED);
}
END_TEST

START_TEST(a_baseline_expires_after_months_away)
{
    begin_settled();
    today += TREND_HISTORY_DAYS;
    ck_assert_int_eq(live(3, 30).state, VERDICT_LEARNING);
}
END_TEST

START_TEST(calm_days_do_not_resolve_high_nights)
{
    begin_settled();
    for (int day = 0; day < 15; day++, today++) {
        judge(SLOT_NIGHT, 1.3 * USUAL_BPM);
        ck_assert_int_eq(judge(SLOT_DAY, USUAL_BPM).state, VERDICT_STABLE);
    }
    assert_events(1, 0, 0);
}
END_TEST

static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

/* Through jumps in level and gaps of any length, restarting before every slot. */
START_TEST(the_stored_verdicts_and_episode_are_all_the_state)
{
    static struct verdict stored[400 * SLOT_KINDS];
    static struct trend restarted;
    struct random random = {(uint64_t)_i};
    double level = 1;
    begin_with(trend_settings_defaults());
    for (size_t count = 0; count < COUNT_OF(stored); count++) {
        enum slot_kind kind = count % SLOT_KINDS;
        double chance = random_between(&random, 0, 1);
        today += kind == SLOT_NIGHT ? 1 + (chance < 0.01) * (int)(chance * 15000) : 0;
        level = chance > 0.985 ? random_between(&random, 1, 1.8) : level;
        double rate_bpm = chance < 0.1 ? NAN : USUAL_BPM * level + 0.7 * random_normal(&random);

        trend_init(&restarted, &trend.settings);
        for (size_t i = 0; i < count; i++)
            if (today - stored[i].id.day < TREND_HISTORY_DAYS)
                trend_recall(&restarted, &stored[i]);
        memcpy(restarted.episodes, trend.episodes, sizeof trend.episodes);
        struct verdict again = trend_evaluate(&restarted, (struct slot_id){today, kind}, rate_bpm);
        struct verdict verdict = stored[count] = judge(kind, rate_bpm);
        ck_assert(same(again.threshold_bpm, verdict.threshold_bpm) && same(again.c, verdict.c) &&
                  again.state == verdict.state && again.event == verdict.event);
        ck_assert_int_eq(events[EPISODE_OPENED] - events[EPISODE_RESOLVED],
                         trend.episodes[EPISODE_HIGH].open);
    }
    ck_assert_int_ge(events[EPISODE_RESOLVED], 1);
}
END_TEST

/* Slots of eight phases, from a patient who varies a quarter more than the default one. */
static void simulate(uint64_t seed, int days, enum course course, enum trend_method rule)
{
    struct simulated_patient_settings settings = patient_settings_defaults();
    settings.day_variation_percent = 5;
    settings.course = course;
    struct simulated_patient patient;
    patient_init(&patient, &settings, seed, 0, (double)days * DAY_S);
    struct slot_settings slots = slot_settings_defaults();
    struct trend_settings rules = trend_settings_defaults();
    rules.rule = rule;
    begin_with(rules);
    for (int slot = 0; slot < days * SLOT_KINDS; slot++) {
        double rates_bpm[8];
        for (int hour = 0; hour < 8; hour++)
            rates_bpm[hour] = patient_rate_bpm(&patient, (slot * 8.0 + hour) * HOUR_S) +
                              0.5 * random_normal(&patient.random);
        today = FIRST_DAY + slot / SLOT_KINDS;
        judge(slot % SLOT_KINDS, slot_rate(&slots, rates_bpm, COUNT_OF(rates_bpm)));
    }
}

static int episodes_in(int patients, int days, enum course course, enum trend_method rule)
{
    int episodes = 0;
    for (int seed = 1; seed <= patients; seed++) {
        simulate((uint64_t)seed, days, course, rule);
        episodes += events[EPISODE_OPENED];
    }
    return episodes;
}

START_TEST(ten_stable_patient_years_give_at_most_two_episodes_a_year)
{
    int standard = episodes_in(10, 365, COURSE_STEADY, TREND_STANDARD);
    int plain = episodes_in(10, 365, COURSE_STEADY, TREND_PLAIN);
    printf("false episodes in ten patient-years: %d, or %d by the plain rule\n", standard, plain);
    ck_assert_int_le(standard, 20);
    ck_assert_int_gt(plain, 100); /* so the noise is of the kind that fools a trend test */
}
END_TEST

START_TEST(simulated_patients_alert_when_they_worsen_and_not_when_they_improve)
{
    for (uint64_t seed = 1; seed <= 30; seed++) {
        simulate(seed, 30, COURSE_WORSENING, TREND_STANDARD);
        ck_assert_msg(trend.episodes[EPISODE_HIGH].open, "seed %d", (int)seed);
        simulate(seed, 30, COURSE_IMPROVING, TREND_STANDARD);
        ck_assert_msg(!trend.episodes[EPISODE_HIGH].open, "seed %d", (int)seed);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, c_has_its_reference_values);
    tcase_add_test(tests, a_gradual_rise_gives_one_alert_for_all_slots_and_one_resolution);
    tcase_add_test(tests, a_step_that_c_cannot_see_alerts_on_its_second_day);
    tcase_add_test(tests, one_wild_day_is_no_alert);
    tcase_add_loop_test(tests, a_fall_and_the_way_back_are_no_alert_by_either_rule, 0, 2);
    tcase_add_loop_test(tests, a_small_trend_alerts_by_the_plain_rule_only, 0, 2);
    tcase_add_test(tests, a_month_can_have_its_own_c_threshold);
    tcase_add_test(tests, a_variable_patient_needs_a_larger_rise);
    tcase_add_test(tests, only_a_worsening_that_holds_escalates_and_only_once);
    tcase_add_test(tests, an_episode_leaves_the_baseline_alone_until_it_is_the_new_level);
    tcase_add_test(tests, a_hospital_stay_is_neither_stable_nor_a_resolution);
    tcase_add_test(tests, a_baseline_expires_after_months_away);
    tcase_add_test(tests, calm_days_do_not_resolve_high_nights);
    tcase_add_loop_test(tests, the_stored_verdicts_and_episode_are_all_the_state, 1, 5);
    tcase_add_test(tests, ten_stable_patient_years_give_at_most_two_episodes_a_year);
    tcase_add_test(tests, simulated_patients_alert_when_they_worsen_and_not_when_they_improve);
}

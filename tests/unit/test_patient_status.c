/* The status from hand-made timelines: each condition at its edge, and each sentence. */
#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "tests/support/suite.h"
#include "trend/patient_status.h"
#include "trend/words.h"

enum {
    DAYS = 20,
    FIRST_DAY = 20454, /* 1 January 2026 */
    TODAY = FIRST_DAY + DAYS - 1,
    SLOTS = DAYS * SLOT_KINDS,
};

static struct slot slots[SLOTS];
static struct verdict verdicts[SLOTS];
static struct slot_settings slot_settings;
static struct timeline timeline;
static struct status_input input;

/* Slots count back from the newest, the evening of 20 January, which has the age 0. */
static struct verdict *set_rate(int age, double rate_bpm, enum verdict_state state)
{
    struct verdict *verdict = &verdicts[SLOTS - 1 - age];
    verdict->rate_bpm = rate_bpm;
    verdict->state = state;
    return verdict;
}

static void set_unused(int age, double in_use_s, double unusable_s)
{
    set_rate(age, NAN, VERDICT_NOT_ENOUGH_DATA);
    slots[SLOTS - 1 - age].state_s[THERAPY_IN_USE] = in_use_s;
    slots[SLOTS - 1 - age].state_s[THERAPY_UNUSABLE] = unusable_s;
}

/* 16/min in every slot, whose usual range is from 13 up to 19. */
static void begin(void)
{
    struct error error;
    ck_assert(civil_use_zone("UTC", &error));
    slot_settings = slot_settings_defaults();
    for (int i = 0; i < SLOTS; i++) {
        slots[i] = slot_empty(&slot_settings, slot_numbered(FIRST_DAY * SLOT_KINDS + i));
        slots[i].state_s[THERAPY_IN_USE] = 8 * HOUR_S;
        verdicts[i] =
            (struct verdict){slots[i].id, 16, 16, .threshold_bpm = 19, .state = VERDICT_STABLE};
    }
    timeline = (struct timeline){
        .slots = slots, .verdicts = verdicts, .slot_count = SLOTS, .verdict_count = SLOTS};
    input = (struct status_input){&timeline, &slot_settings, {8, 30}, slots[SLOTS - 1].end_s};
}

/* Compares the start of "code/tone: headline. sentence, and what else is open". */
#define EXPECT(start) expect(start, __LINE__)

static void expect(const char *start, int line)
{
    struct patient_status status = patient_status_of(&input);
    char text[1024] = "";
    WRITE(text, "%s/%s: %s. %s%s$", status_code_names[status.code], tone_names[status.tone],
          status.headline, status.sentence, status.also_open);
    ck_assert_msg(strncmp(text, start, strlen(start)) == 0, "line %d: %s", line, text);
}

START_TEST(stable_takes_a_rate_inside_the_usual_range_on_both_sides)
{
    begin();
    EXPECT("stable/good: Breathing rate is stable. The latest rates are within this patient's "
           "usual range.$");
    set_rate(2, 13, VERDICT_STABLE);
    set_rate(1, 18.99, VERDICT_STABLE);
    EXPECT("stable");
    set_rate(2, 12.9, VERDICT_STABLE);
    EXPECT("rate_below_usual/warning: Breathing rate is lower than usual. The night-time rate on "
           "20 January was 12.9/min, 19% below the usual 16.0/min. A fall raises an alert only "
           "under the low limit.$");
    set_rate(1, 19, VERDICT_STABLE);
    EXPECT("rate_high/warning: Breathing rate is high, not yet confirmed. The daytime rate on 20 "
           "January was 19.0/min, 19% above the usual 16.0/min. An alert follows if the next "
           "readings bear it out.$");
    set_rate(0, 17, VERDICT_RAISED);
    EXPECT("rate_high/warning: Breathing rate has stayed raised. The evening rate on 20 January "
           "was 17.0/min, 6% above the usual 16.0/min.$");
    set_rate(2, 7, VERDICT_BELOW_USUAL);
    EXPECT("rate_below_usual/warning: Breathing rate is low, not yet confirmed. The night-time "
           "rate on 20 January was 7.0/min, 56% below the usual 16.0/min; the low limit is 8/min. "
           "An alert follows if another reading bears it out.$");
}
END_TEST

START_TEST(stable_takes_a_rate_inside_the_limits_of_today)
{
    begin();
    input.limits = (struct rate_limits){16, 16.1};
    EXPECT("stable");
    set_rate(0, 16.06, VERDICT_STABLE);
    EXPECT("rate_high/warning: Breathing rate is high, not yet confirmed. The evening rate on 20 "
           "January was 16.1/min, 0% above the usual 16.0/min; the high limit is 16.1/min. An");
    input.limits.high_bpm = 16;
    set_rate(0, 16, VERDICT_STABLE);
    EXPECT("rate_high/warning: Breathing rate is high, not yet confirmed. The evening rate on 20 "
           "January was 16.0/min, 0% above the usual 16.0/min; the high limit is 16/min. An");
    set_rate(0, 15.8, VERDICT_STABLE);
    EXPECT("rate_below_usual/warning: Breathing rate is low, not yet confirmed. The evening rate "
           "on 20 January was 15.8/min, 1% below");
}
END_TEST

START_TEST(a_slot_counts_for_three_days_after_its_last_rate)
{
    for (int age = 8; age <= 9; age++) {
        begin();
        for (int later = age % SLOT_KINDS; later < age; later += SLOT_KINDS)
            set_unused(later, 0, 0);
        set_rate(age, 25, VERDICT_UNCONFIRMED);
        EXPECT(age == 8 ? "rate_high" : "stable");
    }
}
END_TEST

START_TEST(a_rate_beyond_a_limit_counts_for_eight_days)
{
    for (int age = 23; age <= 24; age++) {
        begin();
        for (int later = age % SLOT_KINDS; later < age; later += SLOT_KINDS)
            set_unused(later, 0, 0);
        set_rate(age, 36, VERDICT_UNCONFIRMED);
        EXPECT(age == 23 ? "rate_high" : "stable");
        set_rate(age, 7, VERDICT_BELOW_USUAL);
        EXPECT(age == 23 ? "rate_below_usual" : "stable");
    }
}
END_TEST

START_TEST(an_hour_beyond_a_limit_counts_for_a_day)
{
    begin();
    struct trace_step hours[] = {{input.now_s - DAY_S - 2L * HOUR_S, HOUR_S, 36},
                                 {input.now_s - 20L * HOUR_S, HOUR_S, 29.9},
                                 {input.now_s - HOUR_S, HOUR_S, 8}};
    timeline.steps = hours;
    timeline.step_count = COUNT_OF(hours);
    EXPECT("stable");
    hours[0].start_s += HOUR_S;
    EXPECT("rate_high/warning: Breathing rate is high, not yet confirmed. In the hour up to 20 "
           "January, 00:00 the rate was 36.0/min; the high limit is 30/min. An alert follows if it "
           "stays there.$");
    hours[2].value = 6;
    EXPECT("rate_below_usual/warning: Breathing rate is low, not yet confirmed. In the hour up to "
           "21 January, 00:00 the rate was 6.0/min; the low limit is 8/min.");
}
END_TEST

START_TEST(stable_takes_a_rate_from_the_last_24_hours)
{
    begin();
    set_unused(0, 0, 0);
    set_unused(1, 0, 0);
    EXPECT("stable");
    set_unused(2, 0, 0);
    EXPECT("not_enough_data/unknown: Not enough data to judge. Too little has been measured of "
           "late, so a change could be missed. The last rate is from 19 January.$");
    set_rate(3, 16, VERDICT_LEARNING);
    EXPECT("not_enough_data");
    timeline.verdict_count = 0;
    EXPECT("not_enough_data/unknown: Not enough data to judge. The latest night-time use gave no "
           "rate, so a change could be missed.$");
    begin();
    set_rate(1, 16, VERDICT_NOT_ENOUGH_DATA);
    EXPECT("not_enough_data");
}
END_TEST

START_TEST(stable_takes_a_rate_from_after_the_last_reported_break)
{
    begin();
    timeline.presence.notice_ended_s = input.now_s - 1;
    EXPECT("stable");
    timeline.presence.notice_ended_s = input.now_s;
    EXPECT("not_enough_data");
}
END_TEST

START_TEST(two_hours_of_use_without_a_rate_are_not_stable_and_hide_no_high_rate)
{
    begin();
    set_unused(0, HOUR_S, HOUR_S - 1);
    EXPECT("stable");
    set_unused(0, HOUR_S, HOUR_S);
    EXPECT("not_enough_data/unknown: Not enough data to judge. The latest evening use gave no");
    set_rate(3, 25, VERDICT_UNCONFIRMED);
    EXPECT("rate_high");
    for (int age = 8; age <= 9; age++) {
        begin();
        for (int later = age % SLOT_KINDS; later < age; later += SLOT_KINDS)
            set_unused(later, 0, 0);
        set_unused(age, 8 * HOUR_S, 0);
        EXPECT(age == 8 ? "not_enough_data" : "stable");
    }
}
END_TEST

START_TEST(a_baseline_that_is_not_the_slots_own_earns_nothing)
{
    begin();
    set_rate(1, 16, VERDICT_LEARNING);
    EXPECT("learning/unknown: Still learning what is usual. The daytime rate has too few days to "
           "show what is usual. Until there are more, a small rise could be missed.$");
    set_rate(0, 16, VERDICT_LEARNING);
    set_rate(2, 16, VERDICT_LEARNING);
    EXPECT("learning/unknown: Still learning what is usual. There are too few days to show what is "
           "usual for this patient. Until");
    struct verdict *high = set_rate(0, 35, VERDICT_UNCONFIRMED);
    high->baseline_bpm = high->threshold_bpm = NAN;
    EXPECT("rate_high/warning: Breathing rate is high, not yet confirmed. The evening rate on 20 "
           "January was 35.0/min; the high limit is 30/min. An");
    const char *expected[] = {"the usual", "the provisional usual", "the earlier usual",
                              "the other hours' usual"};
    for (enum baseline_source source = 0; source < BASELINE_NONE; source++)
        ck_assert_str_eq(words_for_baseline(&(struct verdict){.baseline_source = source}),
                         expected[source]);
    timeline.slot_count = timeline.verdict_count = 0;
    EXPECT("learning");
    ck_assert_int_eq(patient_status_of(&input).valid_until_s, 0);
}
END_TEST

START_TEST(after_a_rebaseline_only_the_limits_hold_until_each_slot_is_judged_anew)
{
    begin();
    input.baseline_from_s = slots[SLOTS - 4].start_s;
    EXPECT("stable");
    input.baseline_from_s = slots[SLOTS - 3].start_s;
    set_rate(2, 25, VERDICT_RAISED);
    EXPECT("learning");
    set_rate(2, 30, VERDICT_RAISED);
    EXPECT("rate_high");
    begin();
    for (int age = 0; age < SLOT_KINDS; age++)
        set_unused(age, 0, 0);
    input.baseline_from_s = slots[SLOTS - 1].start_s;
    EXPECT("learning");
    input.baseline_from_s--;
    EXPECT("not_enough_data");
}
END_TEST

START_TEST(data_are_current_until_an_hour_after_the_next_slot_ends)
{
    begin();
    int64_t end_s = input.now_s;
    ck_assert_int_eq(patient_status_of(&input).valid_until_s, end_s + 9 * HOUR_S);
    const int offsets_s[] = {9 * HOUR_S, -HOUR_S, 9 * HOUR_S + 1, -HOUR_S - 1};
    for (int i = 0; i < 4; i++) {
        input.now_s = end_s + offsets_s[i];
        EXPECT(i < 2 ? "stable" : "no_current_data");
    }
    input.now_s = end_s;
    input.is_out_of_date = true;
    EXPECT("no_current_data/warning: No current data. How the patient is now is unknown. Check on "
           "the patient, and have the gateway looked at.$");
    ck_assert_int_eq(patient_status_of(&input).valid_until_s, 0);
    input.is_out_of_date = false;
    timeline.presence = (struct presence){.power_is_shared = true, .break_limit_h = 12};
    ck_assert_int_eq(patient_status_of(&input).valid_until_s, end_s + 21 * HOUR_S);
    EXPECT("equipment");
}
END_TEST

START_TEST(an_open_episode_is_an_alert_whatever_the_rates)
{
    begin();
    timeline.episode = (struct episode){true, .since_day = TODAY - 5, 1, TODAY};
    EXPECT("alert_open/alert: Alert open, and no recovery seen yet. The evening rate on 20 January "
           "was 16.0/min, 0% above the usual 16.0/min. The rise began on 15 January.$");
    set_rate(2, 22, VERDICT_RAISED);
    set_rate(1, 24, VERDICT_RAISED);
    EXPECT("rate_raised/alert: Breathing rate is raised. The daytime rate on 20 January was "
           "24.0/min, 50% above the usual 16.0/min. The rise began on 15 January.$");
    set_unused(1, 0, 0);
    set_rate(4, 24, VERDICT_RAISED);
    timeline.episode.level = 2;
    timeline.episode.reported_day = TODAY - 2;
    EXPECT("rate_raised/alert: Breathing rate is raised, and getting worse. The night-time rate on "
           "20 January was 22.0/min, 38% above the usual 16.0/min. The rise began on 15 January, "
           "and was reported again on 18 January.$");
    timeline.episode.reported_day--;
    EXPECT("rate_raised/alert: Breathing rate is raised. ");
    input.is_out_of_date = true;
    EXPECT("alert_open/alert: Alert open, and no current data. ");
    timeline.verdict_count = 0;
    EXPECT("alert_open/alert: Alert open, and no current data. The rise began");
}
END_TEST

START_TEST(of_a_low_and_a_raised_rate_the_newer_is_the_headline)
{
    begin();
    timeline.episode = (struct episode){true, .since_day = TODAY, 2, TODAY, .kind = EPISODE_LOW};
    set_rate(1, 7, VERDICT_LOW);
    EXPECT("rate_low/alert: Breathing rate is too low. The daytime rate on 20 January was 7.0/min, "
           "56% below the usual 16.0/min; the low limit is 8/min. The low rate began on 20");
    set_rate(2, 24, VERDICT_RAISED);
    EXPECT("rate_low");
    struct patient_status status = patient_status_of(&input);
    assert_contains(status.sentence, "The low rate began");
    timeline.episode.kind = EPISODE_HIGH;
    status = patient_status_of(&input);
    assert_contains(status.sentence, "8/min. An alert on a rise since 20 January is still open.");
    timeline.episode.kind = EPISODE_LOW;
    set_rate(0, 24, VERDICT_RAISED);
    EXPECT(
        "rate_raised/alert: Breathing rate is raised. The evening rate on 20 January was 24.0/min, "
        "50% above the usual 16.0/min. An alert on a low rate since 20 January is still open.$");
}
END_TEST

START_TEST(the_headline_is_the_most_urgent_thing_open_and_hides_no_other)
{
    begin();
    timeline.use_spell = (struct use_spell){true, USE_ROSE};
    timeline.notices.of[NOTICE_USE].open = true;
    EXPECT("use_changed/warning: Use of the therapy has risen. No breathing alert is open, but the "
           "rate is measured only while the therapy is in use.$");
    timeline.use_spell.kind = USE_FELL;
    timeline.use_spell.is_stopped = true;
    timeline.notices.of[FAULT_LOW_PURITY].open = true;
    EXPECT("equipment/warning: The equipment needs attention. Until it is mended, do not take the "
           "lack of a breathing alert as good news. Use of the therapy has fallen.$");
    timeline.use_spell = (struct use_spell){true, USE_LOW};
    timeline.notices.of[NOTICE_NO_BREATHING] =
        (struct notice){.open = true, .since_s = input.now_s - 22 * HOUR_S - 30 * MINUTE_S};
    timeline.presence.machine = MACHINE_IS_OFF;
    EXPECT("no_breathing/alert: No breathing seen. No breathing has been seen since 20 January, "
           "01:30. The machine is off. This is no emergency alarm, and the patient may be away; "
           "check on them. The equipment needs attention. Use of the therapy is low.$");
    input.is_out_of_date = true;
    EXPECT("no_breathing/alert: No breathing seen. No breathing has been seen since 20 January, "
           "01:30. Whether the machine is running is not known.");
    timeline.episode = (struct episode){true, .since_day = TODAY};
    timeline.use_spell.is_stopped = true;
    struct patient_status status = patient_status_of(&input);
    ck_assert_str_eq(status.also_open,
                     " No breathing has been seen since 20 January, 01:30. The equipment needs "
                     "attention. Use of the therapy has stopped.");
}
END_TEST

START_TEST(an_installation_that_failed_its_last_check_is_not_stable)
{
    begin();
    timeline.has_setup = true;
    EXPECT("equipment");
    timeline.setup.passed = true;
    EXPECT("stable");
}
END_TEST

START_TEST(a_headline_fits_into_a_sentence)
{
    ck_assert_str_eq(words_in_sentence("Breathing rate is raised, and getting worse").text,
                     "breathing rate is raised, and getting worse");
}
END_TEST

START_TEST(the_very_first_slot_counts)
{
    begin();
    timeline.slots += SLOTS - 1;
    timeline.verdicts += SLOTS - 1;
    timeline.slot_count = timeline.verdict_count = 1;
    set_rate(0, 35, VERDICT_UNCONFIRMED);
    EXPECT("rate_high");
    set_unused(0, 8 * HOUR_S, 0);
    EXPECT("not_enough_data/unknown: Not enough data to judge. The latest evening use gave no");
}
END_TEST

START_TEST(coverage_is_counted_over_14_days)
{
    begin();
    for (int age = 3; age < 7; age++)
        set_unused(age, 0, 0);
    struct recent recent = recent_of(&input);
    ck_assert_int_eq(recent.measured_days, 13);
    ck_assert_int_eq(recent.slots[SLOT_NIGHT].measured_days, 13);
    ck_assert_int_eq(recent.slots[SLOT_EVENING].measured_days, 12);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, stable_takes_a_rate_inside_the_usual_range_on_both_sides);
    tcase_add_test(tests, stable_takes_a_rate_inside_the_limits_of_today);
    tcase_add_test(tests, a_slot_counts_for_three_days_after_its_last_rate);
    tcase_add_test(tests, a_rate_beyond_a_limit_counts_for_eight_days);
    tcase_add_test(tests, an_hour_beyond_a_limit_counts_for_a_day);
    tcase_add_test(tests, stable_takes_a_rate_from_the_last_24_hours);
    tcase_add_test(tests, stable_takes_a_rate_from_after_the_last_reported_break);
    tcase_add_test(tests, two_hours_of_use_without_a_rate_are_not_stable_and_hide_no_high_rate);
    tcase_add_test(tests, a_baseline_that_is_not_the_slots_own_earns_nothing);
    tcase_add_test(tests, after_a_rebaseline_only_the_limits_hold_until_each_slot_is_judged_anew);
    tcase_add_test(tests, data_are_current_until_an_hour_after_the_next_slot_ends);
    tcase_add_test(tests, an_open_episode_is_an_alert_whatever_the_rates);
    tcase_add_test(tests, of_a_low_and_a_raised_rate_the_newer_is_the_headline);
    tcase_add_test(tests, the_headline_is_the_most_urgent_thing_open_and_hides_no_other);
    tcase_add_test(tests, an_installation_that_failed_its_last_check_is_not_stable);
    tcase_add_test(tests, a_headline_fits_into_a_sentence);
    tcase_add_test(tests, the_very_first_slot_counts);
    tcase_add_test(tests, coverage_is_counted_over_14_days);
}

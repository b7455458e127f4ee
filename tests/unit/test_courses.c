/* The alert rules over long, seeded histories. */
#include "base/civil.h"
#include "base/stats.h"
#include "sim/patient.h"
#include "tests/support/trend_rig.h"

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
    rig_start();
    for (size_t count = 0; count < COUNT_OF(stored); count++) {
        enum slot_kind kind = count % SLOT_KINDS;
        double chance = random_between(&random, 0, 1);
        rig.today += kind == SLOT_NIGHT ? 1 + (chance < 0.01) * (int)(chance * 15000) : 0;
        level = chance > 0.985 ? random_between(&random, 0.4, 2) : level;
        double rate_bpm = chance < 0.1 ? NAN : USUAL_BPM * level + 0.7 * random_normal(&random);

        trend_init(&restarted, &rig.trend.settings);
        for (size_t i = 0; i < count; i++)
            if (rig.today - stored[i].id.day < TREND_HISTORY_DAYS)
                trend_recall(&restarted, &stored[i]);
        memcpy(restarted.episodes, rig.trend.episodes, sizeof rig.trend.episodes);
        struct verdict again =
            trend_evaluate(&restarted, (struct slot_id){rig.today, kind}, rate_bpm);
        struct verdict verdict = stored[count] = rig_judge(kind, rate_bpm);
        ck_assert(same(again.threshold_bpm, verdict.threshold_bpm) && same(again.c, verdict.c) &&
                  again.state == verdict.state && again.event == verdict.event);
    }
    ck_assert_int_ge(rig.events[EPISODE_RESOLVED], 1);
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
    rig_start();
    rig.trend.settings.rule = rule;
    int32_t first_day = rig.today;
    for (int slot = 0; slot < days * SLOT_KINDS; slot++) {
        double rates_bpm[8];
        for (int hour = 0; hour < 8; hour++)
            rates_bpm[hour] = patient_rate_bpm(&patient, (slot * 8.0 + hour) * HOUR_S) +
                              0.5 * random_normal(&patient.random);
        rig.today = first_day + slot / SLOT_KINDS;
        rig_judge(slot % SLOT_KINDS, stats_median(rates_bpm, COUNT_OF(rates_bpm)));
    }
}

static int episodes_in(int patients, int days, enum course course, enum trend_method rule)
{
    int episodes = 0;
    for (int seed = 1; seed <= patients; seed++) {
        simulate((uint64_t)seed, days, course, rule);
        episodes += rig.events[EPISODE_OPENED];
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
        ck_assert_msg(rig.trend.episodes[EPISODE_HIGH].open, "seed %d", (int)seed);
        simulate(seed, 30, COURSE_IMPROVING, TREND_STANDARD);
        ck_assert_msg(!rig.trend.episodes[EPISODE_HIGH].open, "seed %d", (int)seed);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_stored_verdicts_and_episode_are_all_the_state, 1, 5);
    tcase_add_test(tests, ten_stable_patient_years_give_at_most_two_episodes_a_year);
    tcase_add_test(tests, simulated_patients_alert_when_they_worsen_and_not_when_they_improve);
}

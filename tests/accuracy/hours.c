/* The false alerts that the rule on hours adds, for well patients who exert themselves daily. */
#include "trend/hours.h"
#include "base/memory.h"
#include "base/stats.h"
#include "sim/patient.h"
#include "tests/accuracy/topic.h"
#include "trend/hour_rule.h"

enum {
    PATIENTS = 100,
    DAYS = 365,
    FIRST_DAY = 20454, /* 1 January 2026 */
    SLOT_STEPS = DAY_S / SLOT_KINDS / TRACE_STEP_S,
    BOUTS = 7, /* a day */
};

/* These are assumptions, as is all of draw_bout(). */
static const double RECOVERY_S = 4 * MINUTE_S; /* the time constant of getting one's breath back */
static const double STEP_VARIATION = 0.05;

struct bout {
    double start_s, length_s, rate_bpm;
};

/* Between 07:00 and 22:00: a walk of 10 to 30 minutes, and stairs or washing for 3 to 20. */
static struct bout draw_bout(struct random *random, bool is_walk)
{
    struct bout bout = {random_between(random, 7, 22) * HOUR_S};
    bout.length_s = MINUTE_S * (is_walk ? random_between(random, 10, 30)
                                        : 3 * pow(20.0 / 3, random_between(random, 0, 1)));
    bout.rate_bpm = is_walk ? random_between(random, 24, 34) : random_between(random, 26, 40);
    return bout;
}

/* A bout that would begin within `rest_s` of the end of another is put off. */
static void draw_day(struct random *random, struct bout bouts[BOUTS], double rest_s)
{
    double starts_s[BOUTS];
    size_t walk = random_bits(random) % BOUTS;
    for (size_t i = 0; i < BOUTS; i++) {
        bouts[i] = draw_bout(random, i == walk);
        starts_s[i] = bouts[i].start_s;
    }
    stats_sort(starts_s, BOUTS);
    for (size_t i = 0; i < BOUTS; i++)
        bouts[i].start_s =
            fmax(starts_s[i], i ? bouts[i - 1].start_s + bouts[i - 1].length_s + rest_s : 0);
}

static double exerted_bpm(const struct bout bouts[BOUTS], double time_s, double rest_bpm)
{
    double rate_bpm = rest_bpm;
    for (const struct bout *bout = bouts; bout < bouts + BOUTS && bout->start_s <= time_s; bout++) {
        double since_s = fmax(0, time_s - bout->start_s - bout->length_s);
        rate_bpm =
            fmax(rate_bpm, rest_bpm + (bout->rate_bpm - rest_bpm) * exp(-since_s / RECOVERY_S));
    }
    return rate_bpm;
}

/* One patient, judged by all the rules, and without the limits and the hours. */
struct subject {
    struct simulated_patient patient;
    struct bout bouts[BOUTS];
    struct trace trace;
    struct trend with, without;
    int told_with, told_without;
};

static bool is_told(struct verdict verdict)
{
    return verdict.event == EPISODE_OPENED || verdict.event == EPISODE_ESCALATED;
}

static void live_slot(struct subject *subject, struct slot_id id)
{
    struct slot_settings settings = slot_settings_defaults();
    struct slot slot = slot_empty(&settings, id);
    struct hour_rule rule = hour_rule_of(&subject->with, &slot);
    double rates_bpm[SLOT_STEPS];
    for (int64_t step = 0; step < SLOT_STEPS; step++) {
        int64_t time_s = slot.start_s + step * TRACE_STEP_S;
        double rest_bpm =
            patient_rate_bpm(&subject->patient, (double)(time_s - (int64_t)FIRST_DAY * DAY_S));
        rates_bpm[step] =
            exerted_bpm(subject->bouts, (double)(time_s % DAY_S) + TRACE_STEP_S / 2.0, rest_bpm) *
            (1 + STEP_VARIATION * random_normal(&subject->patient.random));
        trace_add(&subject->trace, (double)time_s, TRACE_STEP_S, rates_bpm[step]);
        struct hour_finding found = hour_rule_judge(&rule, &subject->trace, time_s + TRACE_STEP_S);
        if (found.outside.rule != RULE_NONE)
            subject->told_with += is_told(trend_raise(&subject->with, &found.outside));
    }
    slot.rate_bpm = stats_median(rates_bpm, SLOT_STEPS);
    slot.state_s[THERAPY_IN_USE] = (double)(slot.end_s - slot.start_s);
    subject->told_with += is_told(trend_evaluate_slot(&subject->with, &slot));
    subject->told_without += is_told(trend_evaluate_slot(&subject->without, &slot));
}

struct cohort {
    const char *name;
    double least_bpm, most_bpm, variation_percent, rest_s;
};

static void print_cohort(const struct cohort *cohort)
{
    struct trend_settings settings = trend_settings_defaults();
    struct random random = {1};
    double with = 0, without = 0;
    for (int i = 0; i < PATIENTS; i++) {
        AUTO(free) struct subject *subject = memory_new(1, sizeof *subject);
        struct simulated_patient_settings patient = patient_settings_defaults();
        patient.rate_bpm = random_between(&random, cohort->least_bpm, cohort->most_bpm);
        patient.day_variation_percent = cohort->variation_percent;
        patient_init(&subject->patient, &patient, random_bits(&random), 0, (double)DAYS * DAY_S);
        trend_init(&subject->with, &settings);
        trend_init(&subject->without, &settings);
        subject->without.settings.limits = (struct rate_limits){0, INFINITY};
        for (int32_t day = FIRST_DAY; day < FIRST_DAY + DAYS; day++) {
            draw_day(&random, subject->bouts, cohort->rest_s);
            for (enum slot_kind kind = 0; kind < SLOT_KINDS; kind++)
                live_slot(subject, (struct slot_id){day, kind});
        }
        with += subject->told_with;
        without += subject->told_without;
    }
    printf("| %s | %.2f | %.2f |\n", cohort->name, without / PATIENTS, (with - without) / PATIENTS);
}

void print_figures(void)
{
    static const struct cohort cohorts[] = {
        {"14 to 22/min, varying by 4%", 14, 22, 4, 30 * MINUTE_S},
        {"14 to 22/min, varying by 7%", 14, 22, 7, 30 * MINUTE_S},
        {"22 to 24/min, varying by 4%", 22, 24, 4, 30 * MINUTE_S},
        {"14 to 22/min, varying by 4%, with no rest between bouts", 14, 22, 4, 0},
    };
    struct error error;
    ck_assert(civil_use_zone("UTC", &error));
    puts("| Usual rate at night | False alerts a year from the rule for a rise | Added by the "
         "limits and the hours |\n"
         "|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(cohorts); i++)
        print_cohort(&cohorts[i]);
    puts("");
}

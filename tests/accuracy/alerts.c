/* False alerts and warning time, for simulated patients who vary by more or less. */
#include "base/random.h"
#include "tests/accuracy/topic.h"
#include "tests/support/trend_rig.h"

enum {
    STABLE_PATIENTS = 50,
    STABLE_DAYS = 730,
    RISING_PATIENTS = 300,
    DAYS_BEFORE_RISE = 60,
};

static const double DAY_CORRELATION = 0.5;

struct cohort {
    const char *name;
    int slots;
    double shared; /* the share of the variance that a day's slots have in common */
};

struct varying_patient {
    struct cohort cohort;
    double spread_percent;
    struct random *random;
    double noise[SLOT_KINDS + 1]; /* of each slot, then the shared part */
};

static int told(void)
{
    return rig.events[EPISODE_OPENED] + rig.events[EPISODE_ESCALATED];
}

static void live(struct varying_patient *patient, int days, double rise_percent)
{
    double *noise = patient->noise, shared = patient->cohort.shared;
    for (int day = 0; day < days; day++, rig.today++) {
        for (int i = 0; i <= SLOT_KINDS; i++)
            noise[i] = DAY_CORRELATION * noise[i] +
                       sqrt(1 - DAY_CORRELATION * DAY_CORRELATION) * random_normal(patient->random);
        for (int slot = 0; slot < patient->cohort.slots; slot++) {
            double chance = sqrt(shared) * noise[SLOT_KINDS] + sqrt(1 - shared) * noise[slot];
            rig_judge(slot, USUAL_BPM * (1 + rise_percent / 100) *
                                (1 + chance * patient->spread_percent / 100));
        }
    }
}

static double false_a_year(struct varying_patient *patient)
{
    int alerts = 0;
    for (int i = 0; i < STABLE_PATIENTS; i++) {
        rig_start();
        live(patient, STABLE_DAYS, 0);
        alerts += told();
    }
    return 365.0 * alerts / (STABLE_PATIENTS * STABLE_DAYS);
}

static double told_percent(struct varying_patient *patient)
{
    static const double rises_percent[] = {5, 10, 15, 30};
    int caught = 0;
    for (int i = 0; i < RISING_PATIENTS; i++) {
        rig_start();
        live(patient, DAYS_BEFORE_RISE, 0);
        int before = told();
        for (size_t day = 0; day < COUNT_OF(rises_percent); day++)
            live(patient, 1, rises_percent[day]);
        caught += told() > before;
    }
    return 100.0 * caught / RISING_PATIENTS;
}

void print_figures(void)
{
    static const struct cohort cohorts[] = {
        {"Three slots that share half of it", 3, 0.5},
        {"Three slots that share nine tenths", 3, 0.9},
        {"One slot", 1, 0.5},
    };
    struct random random = {1};
    puts("| False alerts a year / rises told, at a day-to-day variation of | 4% | 7% | 10% |\n"
         "|---|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(cohorts); i++) {
        printf("| %s |", cohorts[i].name);
        for (int spread_percent = 4; spread_percent <= 10; spread_percent += 3) {
            struct varying_patient patient = {cohorts[i], spread_percent, &random};
            printf(" %.1f /", false_a_year(&patient));
            printf(" %.0f%% |", told_percent(&patient));
        }
        puts("");
    }
}

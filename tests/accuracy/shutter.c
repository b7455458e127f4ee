/* The shutter test on the published reference lung, and on random lungs through noisy sensors. */
#include <math.h>

#include "tests/accuracy/topic.h"
#include "tests/support/shutter_bench.h"

enum {
    LUNGS = 1000
};

struct tally {
    int trials, rejected;
    double resistance_percent, compliance_percent; /* the worst errors */
};

static double error_percent(double value, double truth)
{
    return 100 * fabs(value / truth - 1);
}

static void count(struct tally *tally, const struct shutter_trial *trial, double resistance_pa_s_l,
                  double compliance_l_pa)
{
    tally->trials++;
    if (trial->verdict != SHUTTER_ACCEPTED) {
        tally->rejected++;
        return;
    }
    tally->resistance_percent =
        fmax(tally->resistance_percent,
             error_percent(trial->resistance_intercept_pa_s_l, resistance_pa_s_l));
    tally->compliance_percent =
        fmax(tally->compliance_percent, error_percent(trial->compliance_l_pa, compliance_l_pa));
}

static void print_row(const char *name, const struct tally *tally)
{
    printf("| %s | %d of %d |", name, tally->rejected, tally->trials);
    if (tally->rejected < tally->trials)
        printf(" %.1f%% | %.1f%% |\n", tally->resistance_percent, tally->compliance_percent);
    else
        puts(" | |");
}

static void print_reference_lung(void)
{
    struct tally tally = {0};
    for (size_t i = 0; i < COUNT_OF(published_lungs); i++) {
        struct shutter_sim_settings sim = shutter_sim_defaults();
        sim.lung = published_lungs[i].lung;
        struct shutter_trial trial = shutter_trial_of(&sim);
        count(&tally, &trial, published_lungs[i].by_intercept_pa_s_l,
              sim.lung.central_l_pa + sim.lung.peripheral_l_pa);
    }
    print_row("two compartments, no noise, against the published results", &tally);
}

static void print_random_lungs(const char *name, bool one_sensor, double least_push,
                               double most_push)
{
    struct random random = {1};
    struct tally tally = {0};
    for (int i = 0; i < LUNGS; i++) {
        struct shutter_sim_settings sim = noisy_lung(&random);
        sim.tube_pa_s_l = shutter_reference_tube.resistance_pa_s_l;
        sim.tube_growth_pa_s2_l2 = shutter_reference_tube.growth_pa_s2_l2;
        if (one_sensor) {
            sim.suction_pa_s2_l2 = shutter_reference_tube.suction_pa_s2_l2;
            sim.pressure_noise_pa = 1;
        }
        sim.effort_pa = sim.recoil_pa * random_between(&random, least_push, most_push);
        sim.effort_s = random_between(&random, 0.15, 0.5);
        struct shutter_trial trial = shutter_trial_of(&sim);
        count(&tally, &trial, sim.lung.central_pa_s_l, sim.lung.central_l_pa);
    }
    print_row(name, &tally);
}

void print_figures(void)
{
    puts("| Simulated lungs | Rejected | Worst resistance by intercept (limit 5%) | Worst "
         "compliance (limit 10%) |\n|---|---|---|---|");
    print_reference_lung();
    print_random_lungs("one compartment, two sensors", false, 0, 0);
    print_random_lungs("one compartment, one sensor", true, 0, 0);
    print_random_lungs("a push of 30 to 100% of Pmax", false, 0.3, 1);
    print_random_lungs("a push of 15% of Pmax", false, 0.15, 0.15);
}

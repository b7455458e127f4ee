/* Simulated apneas and hypopneas, read as raw Venturi pressures. */
#include <math.h>

#include "base/civil.h"
#include "tests/accuracy/topic.h"
#include "tests/support/pap_night.h"

enum {
    NIGHTS = 20,
    NIGHT_H = 2,
};

/* How many of `these` overlap one of `those`, of either kind. */
static int overlaps(struct night_events these, struct night_events those)
{
    for (int i = 0; i < NIGHT_MAX_EVENTS; i++)
        these.items[i].kind = those.items[i].kind = PAP_APNEA;
    return night_matches(&these, &those);
}

static void print_row(int apneas_per_h, int hypopneas_per_h)
{
    static struct night night;
    int events = 0, right = 0, extra = 0;
    double worst_per_h = 0;
    for (int seed = 1; seed <= NIGHTS; seed++) {
        night_init(&night, seed, NIGHT_H * HOUR_S);
        night.therapy.night_h = NIGHT_H;
        night.therapy.mode = seed % 2;
        night.therapy.apneas_per_h = apneas_per_h;
        night.therapy.hypopneas_per_h = hypopneas_per_h;
        night.therapy.slipped_seal_s = 600;
        night.therapy.mask_break_s = 120;
        night.settings.inputs = PAP_VENTURI;
        night_run(&night);

        events += night.truth.count;
        right += night_matches(&night.truth, &night.found);
        extra += night.found.count - overlaps(night.found, night.truth);
        worst_per_h =
            fmax(worst_per_h, fabs((double)night.found.count - night.truth.count) / NIGHT_H);
    }
    printf("| %d and %d | %d | %d | %d | %.1f/h |\n", apneas_per_h, hypopneas_per_h, events, right,
           extra, worst_per_h);
}

void print_figures(void)
{
    puts("| Simulated apneas and hypopneas an hour | Events | Found as the right kind | False | "
         "Worst error in one AHI |\n|---|---|---|---|---|");
    print_row(0, 0);
    print_row(7, 8);
    print_row(60, 0);
    print_row(0, 60);
}

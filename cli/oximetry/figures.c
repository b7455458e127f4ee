#include "cli/oximetry/figures.h"

#include <math.h>

#include "base/civil.h"

void oximetry_put(struct table *row, const struct oximetry_figures *figures)
{
    TABLE_NUMBERS(row, figures->valid_h, figures->mean_spo2_percent, figures->under_90_percent,
                  figures->odi3, figures->odi4, figures->pulse_bpm, figures->lowest_spo2_percent);
}

static void print_time_under(double limit_percent, double share_percent, double valid_h)
{
    char title[16];
    snprintf(title, sizeof title, "Under %g%%", limit_percent);
    printf("%-16s%.2f%% of the valid time, or %.1f min\n", title, share_percent,
           share_percent / 100 * valid_h * HOUR_S / MINUTE_S);
}

void oximetry_print(const struct oximetry_figures *figures, double target_percent)
{
    if (figures->valid_h <= 0) {
        puts("SpO2            no readings");
    } else {
        printf("SpO2            mean %.1f%%, lowest %g%%, in %.2f h of valid readings\n",
               figures->mean_spo2_percent, figures->lowest_spo2_percent, figures->valid_h);
        print_time_under(90, figures->under_90_percent, figures->valid_h);
        if (target_percent < 90 || target_percent > 90)
            print_time_under(target_percent, figures->under_target_percent, figures->valid_h);
        if (isnan(figures->odi3))
            puts("Dips            unknown: the readings are too few, or too far apart");
        else
            printf("Dips            %.1f an hour of 3 points (ODI3), %.1f of 4 points (ODI4)\n",
                   figures->odi3, figures->odi4);
    }
    if (!isnan(figures->pulse_bpm))
        printf("Pulse           median %.0f/min\n", figures->pulse_bpm);
}

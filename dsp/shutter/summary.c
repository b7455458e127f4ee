#include "dsp/shutter/summary.h"

#include <math.h>
#include <string.h>

#include "base/cleanup.h"
#include "base/memory.h"
#include "base/stats.h"

/* The mean of one field over the accepted trials that have it, and its spread unless NULL. */
static double mean_of(const struct shutter_trial *trials, size_t count, size_t offset,
                      double *spread)
{
    AUTO(free) double *values = memory_new(count + 1, sizeof *values);
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        double value;
        memcpy(&value, (const char *)&trials[i] + offset, sizeof value);
        if (trials[i].verdict == SHUTTER_ACCEPTED && isfinite(value))
            values[known++] = value;
    }
    if (spread)
        *spread = stats_deviation(values, known);
    return stats_mean(values, known);
}

#define MEAN_OF(field, spread) mean_of(trials, count, offsetof(struct shutter_trial, field), spread)

struct shutter_test shutter_summarise(const struct shutter_trial *trials, size_t count)
{
    struct shutter_test test = {0};
    for (size_t i = 0; i < count; i++)
        test.accepted += trials[i].verdict == SHUTTER_ACCEPTED;
    test.rejected = (int)count - test.accepted;
    test.resistance_peak_pa_s_l = MEAN_OF(resistance_peak_pa_s_l, &test.resistance_peak_sd_pa_s_l);
    test.resistance_intercept_pa_s_l =
        MEAN_OF(resistance_intercept_pa_s_l, &test.resistance_intercept_sd_pa_s_l);
    test.compliance_l_pa = MEAN_OF(compliance_l_pa, &test.compliance_sd_l_pa);
    test.central_pa_s_l = MEAN_OF(central_pa_s_l, NULL);
    test.small_airways_pa_s_l = MEAN_OF(small_airways_pa_s_l, NULL);
    test.next_opening_pa = shutter_next_opening_pa(test.resistance_intercept_pa_s_l);
    return test;
}

/* Aims at a flow of 3 L/s, then of 2 L/s once that would take more than 1500 Pa. */
double shutter_next_opening_pa(double resistance_pa_s_l)
{
    if (resistance_pa_s_l <= 750)
        return stats_clamp(3 * resistance_pa_s_l, 900, 1500);
    return stats_clamp(2 * resistance_pa_s_l, 1500, 2000);
}

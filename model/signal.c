#include "model/signal.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* clang-format off */
const struct signal signal_catalogue[SIGNAL_COUNT] = {
    [SIGNAL_HEART_RATE] = {
        "heart_rate_bpm", "Heart rate", "/min", .decimals = 0, .max = 300,
        .summing = SUM_AS_MEDIAN, .only_in_use = true, .is_vital_sign = true, .loinc = {"8867-4"},
        .chart = {"Heart rate", DRAW_SLOT_LINES, .least_span = 20}},
    [SIGNAL_FLOW] = {
        "flow_l_min", "Oxygen flow", "L/min", .decimals = 2, .max = 100,
        .summing = SUM_AS_MEAN, .loinc = {"3151-8"}, .chart = {"Oxygen flow", DRAW_LINE}},
    [SIGNAL_PURITY] = {
        "purity_percent", "Mean oxygen purity", "%", .decimals = 1, .max = 100,
        .summing = SUM_AS_MEAN, .chart = {"Oxygen purity", DRAW_LINE, .least_span = 6}},
    [SIGNAL_LOWEST_PURITY] = {
        "lowest_purity_percent", "Lowest oxygen purity", "%", .decimals = 1, .max = 100,
        .summing = SUM_AS_LOWEST, .chart = {"Oxygen purity", DRAW_DOTS, .least_span = 6, "Lowest"}},
    [SIGNAL_RUNNING_HOURS] = {
        "running_h", "Concentrator's running hours", "h", .decimals = 1, .max = 1e6,
        .summing = SUM_AS_LAST},
    [SIGNAL_ALARM_BITS] = {
        "alarm_bits", "Concentrator's alarm bits", "1", .decimals = 0, .max = UINT32_MAX,
        .summing = SUM_AS_BITS, .chart = {"Device alarm", DRAW_SHADE}},
};
/* clang-format on */

enum signal_id signal_find(const char *key)
{
    enum signal_id id = 0;
    while (id < SIGNAL_COUNT && strcmp(signal_catalogue[id].key, key) != 0)
        id++;
    return id;
}

bool signal_is_possible(const struct signal *signal, double value)
{
    /* As a float, so that 1000 times 0.1 is not past 100. */
    return value >= signal->min && (float)value <= (float)signal->max;
}

static double sum_with(enum signal_summing summing, double sum, int count, double value)
{
    switch (summing) {
    case SUM_AS_MEAN:
    case SUM_AS_MEDIAN:
        return sum + (value - sum) / count;
    case SUM_AS_LOWEST:
        return fmin(sum, value);
    case SUM_AS_HIGHEST:
        return fmax(sum, value);
    case SUM_AS_TOTAL:
        return sum + value;
    case SUM_AS_BITS:
        return (double)(llround(sum) | llround(value));
    default:
        return value;
    }
}

void signal_add(const struct signal *signal, double *sum, int *count, double value)
{
    if (isnan(value))
        return;
    ++*count;
    *sum = isnan(*sum) ? value : sum_with(signal->summing, *sum, *count, value);
}

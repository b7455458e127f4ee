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
        .summing = SUM_AS_MEAN, .only_in_use = true, .loinc = {"3151-8"},
        .chart = {"Oxygen flow", DRAW_LINE}},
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
    [SIGNAL_SPO2] = {
        "spo2_percent", "Oxygen saturation", "%", .decimals = 1, .min = 30, .max = 100,
        .summing = SUM_AS_MEAN, .is_vital_sign = true, .loinc = {"2708-6", "59408-5"},
        .chart = {"SpO2", DRAW_SLOT_LINES, .least_span = 10}, .hours_key = "oximetry_h"},
    [SIGNAL_PULSE] = {
        "pulse_bpm", "Pulse", "/min", .decimals = 0, .min = 20, .max = 250,
        .summing = SUM_AS_MEDIAN, .is_vital_sign = true, .loinc = {"8867-4", "8889-8"},
        .chart = {"Pulse", DRAW_SLOT_LINES, .least_span = 20}, .hours_key = "oximetry_h"},
    [SIGNAL_UNDER_TARGET_HOURS] = {
        "under_target_h", "Time with SpO2 under the target", "h", .decimals = 2, .max = 25,
        .summing = SUM_AS_TOTAL, .chart = {"SpO2 under the target", DRAW_BARS}},
    [SIGNAL_DIPS] = {
        "odi3", "Dips in SpO2 of 3 points", "/h", .decimals = 1, .max = 1800,
        .summing = SUM_AS_MEAN, .chart = {"Dips in SpO2", DRAW_BARS}, .hours_key = "oximetry_h"},
    [SIGNAL_OXIMETRY_HOURS] = {
        "oximetry_h", "Time with an SpO2 reading", "h", .decimals = 2, .max = 25,
        .summing = SUM_AS_TOTAL, .chart = {"Oximeter worn", DRAW_BARS}},
    [SIGNAL_OXIMETRY_ON_OXYGEN_HOURS] = {
        "oximetry_on_oxygen_h", "Time with an SpO2 reading, on oxygen", "h", .decimals = 2,
        .max = 25, .summing = SUM_AS_TOTAL,
        .chart = {"Oximeter worn", DRAW_DOTS, .legend = "Of that, on oxygen"}},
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

/* `share` is the value's part of all the weight so far. */
static double sum_with(enum signal_summing summing, double sum, double share, double value)
{
    switch (summing) {
    case SUM_AS_MEAN:
    case SUM_AS_MEDIAN:
        return sum + (value - sum) * share;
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

void signal_add_weighted(const struct signal *signal, double *sum, int *count, double value,
                         double seconds)
{
    if (isnan(value))
        return;
    double weight = fmax(1, round(seconds));
    *count += (int)weight;
    *sum = isnan(*sum) ? value : sum_with(signal->summing, *sum, weight / *count, value);
}

void signal_add(const struct signal *signal, double *sum, int *count, double value)
{
    signal_add_weighted(signal, sum, count, value, 1);
}

#include "trend/oximetry.h"

#include <math.h>
#include <stdint.h>

#include "base/civil.h"
#include "model/signal.h"

static const double DIP_POINTS[DIP_DEPTHS] = {3, 4};

/* No oximeter resolves more than tenths, and an EDF file's scaling can turn 90 into 89.9992. */
static double known(enum signal_id id, double value)
{
    double rounded = round(10 * value) / 10;
    return signal_is_possible(&signal_catalogue[id], rounded) ? rounded : NAN;
}

struct oximeter_reading oximetry_known(struct oximeter_reading reading)
{
    reading.spo2_percent = known(SIGNAL_SPO2, reading.spo2_percent);
    reading.pulse_bpm = known(SIGNAL_PULSE, reading.pulse_bpm);
    return reading;
}

static bool is_above_by(double upper, double lower, double points)
{
    return lround(10 * (upper - lower)) >= lround(10 * points);
}

static void remember(struct dip_finder *finder, double second_s, double percent)
{
    const int64_t room = DIP_WINDOW_S + 1;
    struct dip_second *second = &finder->seconds[((int64_t)second_s % room + room) % room];
    if (second->time_s < second_s || second->time_s > second_s)
        second->highest_percent = 0;
    *second = (struct dip_second){second_s, fmax(second->highest_percent, percent)};
}

static double highest_since(const struct dip_finder *finder, double from_s)
{
    double highest = 0;
    for (int i = 0; i <= DIP_WINDOW_S; i++)
        if (finder->seconds[i].time_s >= from_s)
            highest = fmax(highest, finder->seconds[i].highest_percent);
    return highest;
}

/*
 * A dip of N points begins when SpO2 is N under the highest reading in the window since the last
 * dip, and ends when it is N over its lowest.
 */
static void find_dips(struct dip_finder *finder, double second_s, double percent, int *counts)
{
    remember(finder, second_s, percent);
    for (int i = 0; i < DIP_DEPTHS; i++) {
        struct dip *dip = &finder->dips[i];
        if (finder->last_percent <= 0 ||
            (dip->is_open && is_above_by(percent, dip->lowest_percent, DIP_POINTS[i]))) {
            *dip = (struct dip){.ended_s = second_s};
        } else if (dip->is_open) {
            dip->lowest_percent = fmin(dip->lowest_percent, percent);
        } else if (percent < finder->last_percent) {
            double from_s = fmax(second_s - DIP_WINDOW_S, dip->ended_s);
            dip->is_open = is_above_by(highest_since(finder, from_s), percent, DIP_POINTS[i]);
            dip->lowest_percent = percent;
            counts[i] += dip->is_open;
        }
    }
    finder->last_percent = percent;
}

void oximetry_count(struct oximetry_tally *tally, struct dip_finder *finder,
                    struct oximeter_reading reading, double target_percent)
{
    reading = oximetry_known(reading);
    double percent = reading.spo2_percent;
    if (!isnan(reading.pulse_bpm)) {
        tally->pulse_s += reading.duration_s;
        tally->pulse_sum += reading.duration_s * reading.pulse_bpm;
    }
    if (isnan(percent))
        return;
    tally->valid_s += reading.duration_s;
    tally->spo2_sum += reading.duration_s * percent;
    if (isnan(target_percent))
        tally->under_target_s = NAN;
    tally->under_target_s += percent < target_percent ? reading.duration_s : 0;
    tally->under_90_s += percent < 90 ? reading.duration_s : 0;
    find_dips(finder, floor(reading.time_s), percent, tally->dips);
}

void oximetry_night_add(struct oximetry_night *night, struct oximeter_reading reading,
                        double target_percent)
{
    reading = oximetry_known(reading);
    night->is_sparse |= reading.duration_s > OXIMETRY_LONGEST_INTERVAL_S;
    if (!isnan(reading.pulse_bpm))
        night->pulse_s[lround(reading.pulse_bpm)] += reading.duration_s;
    night->lowest_percent =
        fmin(night->tally.valid_s > 0 ? night->lowest_percent : NAN, reading.spo2_percent);
    oximetry_count(&night->tally, &night->finder, reading, target_percent);
}

static double median_pulse_bpm(const struct oximetry_night *night)
{
    double up_to_s = 0;
    for (int pulse_bpm = 0; pulse_bpm < PULSE_BINS; pulse_bpm++) {
        up_to_s += night->pulse_s[pulse_bpm];
        if (up_to_s > night->tally.pulse_s / 2)
            return pulse_bpm;
    }
    return NAN;
}

struct oximetry_figures oximetry_night_figures(const struct oximetry_night *night)
{
    const struct oximetry_tally *tally = &night->tally;
    double valid_s = tally->valid_s > 0 ? tally->valid_s : NAN;
    double counted_h = valid_s >= OXIMETRY_LEAST_S && !night->is_sparse ? valid_s / HOUR_S : NAN;
    return (struct oximetry_figures){
        .valid_h = tally->valid_s / HOUR_S,
        .mean_spo2_percent = tally->spo2_sum / valid_s,
        .lowest_spo2_percent = isnan(valid_s) ? NAN : night->lowest_percent,
        .under_90_percent = 100 * tally->under_90_s / valid_s,
        .under_target_percent = 100 * tally->under_target_s / valid_s,
        .odi3 = tally->dips[0] / counted_h,
        .odi4 = tally->dips[1] / counted_h,
        .pulse_bpm = median_pulse_bpm(night),
    };
}

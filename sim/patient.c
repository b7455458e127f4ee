#include "sim/patient.h"

#include <math.h>

#include "base/civil.h"
#include "base/stats.h"

/* Between neighbours. A fast day tends to follow a fast one, which is what fools a trend test. */
static const double DAY_CORRELATION = 0.5;
static const double HOUR_CORRELATION = 0.6;
static const double BREATH_CORRELATION = 0.3;

/* Of the variation from day to day: that from hour to hour, which tells a day's slots apart. */
static const double HOURLY_SHARE = 0.6;

/* Of a breath. It is short in obstructed lungs, which empty slowly. */
static const double INSPIRATION_SHARE = 0.37;

/* Depth varies more than timing does. */
static const double DEPTH_VARIATION_RATIO = 1.5;

static double follow(struct random *random, double last, double correlation)
{
    return correlation * last + sqrt(1 - correlation * correlation) * random_normal(random);
}

struct wander wander_new(uint64_t seed, double step_s, double correlation)
{
    return (struct wander){.random = {seed}, .step_s = step_s, .correlation = correlation};
}

double wander_at(struct wander *wander, double time_s)
{
    while (time_s >= wander->until_s) {
        wander->until_s += wander->step_s;
        wander->from = wander->to;
        wander->to = follow(&wander->random, wander->from, wander->correlation);
    }
    return wander->to + (wander->from - wander->to) * (wander->until_s - time_s) / wander->step_s;
}

void patient_init(struct simulated_patient *patient,
                  const struct simulated_patient_settings *settings, uint64_t seed, double clock_s,
                  double length_s)
{
    *patient = (struct simulated_patient){
        .settings = *settings, .random = {seed}, .clock_s = clock_s, .length_s = length_s};
    patient->days = wander_new(random_bits(&patient->random), DAY_S, DAY_CORRELATION);
    patient->hours = wander_new(random_bits(&patient->random), HOUR_S, HOUR_CORRELATION);
}

/* 0 asleep and 1 awake, with an hour to get up from 07:00 and one to fall asleep from 22:00. */
static double wakefulness(const struct simulated_patient *patient, double time_s)
{
    double hour = (double)((int64_t)(patient->clock_s + time_s) % DAY_S) / HOUR_S;
    return stats_clamp(hour - 7, 0, 1) - stats_clamp(hour - 22, 0, 1);
}

double patient_course(const struct simulated_patient *patient, double time_s)
{
    const struct simulated_patient_settings *settings = &patient->settings;
    if (settings->course == COURSE_STEADY)
        return 0;
    double days_left = (patient->length_s - time_s) / DAY_S;
    double share = stats_clamp(1 - days_left / settings->change_days, 0, 1);
    return settings->course == COURSE_WORSENING ? share : -share;
}

double patient_rate_bpm(struct simulated_patient *patient, double time_s)
{
    const struct simulated_patient_settings *settings = &patient->settings;
    double chance =
        wander_at(&patient->days, time_s) + HOURLY_SHARE * wander_at(&patient->hours, time_s);
    return settings->rate_bpm * exp(chance * settings->day_variation_percent / 100) *
           (1 + wakefulness(patient, time_s) * settings->waking_percent / 100) *
           (1 + settings->change_percent * patient_course(patient, time_s) / 100);
}

struct patient_breath patient_breathe(struct simulated_patient *patient, double start_s)
{
    double variation = patient->settings.breath_variation_percent / 100;
    patient->pace = follow(&patient->random, patient->pace, BREATH_CORRELATION);
    double duration_s = 60 / patient_rate_bpm(patient, start_s) *
                        stats_clamp(1 + variation * patient->pace, 0.4, 1.6);
    double share = INSPIRATION_SHARE * (1 + variation / 2 * random_noise(&patient->random));
    double depth = 1 + DEPTH_VARIATION_RATIO * variation * random_noise(&patient->random);
    return (struct patient_breath){start_s, share * duration_s, duration_s,
                                   stats_clamp(depth, 0.3, 1.7)};
}

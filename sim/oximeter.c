#include "sim/oximeter.h"

#include <math.h>

#include "base/civil.h"

/* From night to night, as standard deviations. These are of a steady sleeper. */
static const double SPO2_VARIATION_POINTS = 0.5;
static const double PULSE_VARIATION_BPM = 2.5;
static const double DAY_CORRELATION = 0.3;

/* Within a night. */
static const double SPO2_WANDER_POINTS = 0.5;
static const double PULSE_WANDER_BPM = 2;
static const double MINUTE_CORRELATION = 0.9;

static const double DIPS_PER_H = 4;
static const double DIP_POINTS = 4;
static const double DIP_S = 40;

void simulated_oximeter_init(struct simulated_oximeter *oximeter,
                             const struct simulator_settings *settings)
{
    *oximeter = (struct simulated_oximeter){settings->oximeter,
                                            .random = {~(uint64_t)settings->seed}, .dip_s = -DIP_S};
    int clock_s;
    civil_local_day((int64_t)settings->start_s, &clock_s);
    patient_init(&oximeter->patient, &settings->patient, 0, clock_s, settings->days * DAY_S);
    oximeter->spo2_days = wander_new(random_bits(&oximeter->random), DAY_S, DAY_CORRELATION);
    oximeter->pulse_days = wander_new(random_bits(&oximeter->random), DAY_S, DAY_CORRELATION);
    oximeter->minutes = wander_new(random_bits(&oximeter->random), MINUTE_S, MINUTE_CORRELATION);
}

static double dip_points(struct simulated_oximeter *oximeter, double time_s)
{
    double chance = DIPS_PER_H * SIMULATED_OXIMETER_INTERVAL_S / HOUR_S;
    if (time_s - oximeter->dip_s >= DIP_S && random_between(&oximeter->random, 0, 1) < chance)
        oximeter->dip_s = time_s;
    return DIP_POINTS * sin(M_PI * fmin(1, (time_s - oximeter->dip_s) / DIP_S));
}

bool simulated_oximeter_read(struct simulated_oximeter *oximeter, double time_s,
                             double *spo2_percent, double *pulse_bpm)
{
    int64_t hour = (int64_t)(oximeter->patient.clock_s + time_s) % DAY_S / HOUR_S;
    if (hour >= 7 && hour < 23)
        return false;
    const struct simulated_oximeter_settings *settings = &oximeter->settings;
    double ill = patient_course(&oximeter->patient, time_s);
    double wander = wander_at(&oximeter->minutes, time_s);
    *spo2_percent =
        round(fmin(100, settings->spo2_percent - ill * settings->spo2_change_points +
                            SPO2_VARIATION_POINTS * wander_at(&oximeter->spo2_days, time_s) -
                            SPO2_WANDER_POINTS * wander - dip_points(oximeter, time_s)));
    *pulse_bpm = round(settings->pulse_bpm + ill * settings->pulse_change_bpm +
                       PULSE_VARIATION_BPM * wander_at(&oximeter->pulse_days, time_s) +
                       PULSE_WANDER_BPM * wander);
    return true;
}

/* A simulated person's breathing: its timing from breath to breath, and its course over days. */
#pragma once

#include "base/random.h"
#include "base/settings/simulator.h"

/* Times count from the start of the simulation. */
struct patient_breath {
    double start_s;
    double inspiration_s;
    double duration_s;
    double depth; /* of its flow; about 1 */
};

/* Autocorrelated noise of variance 1, drawn once a step and joined by straight lines. */
struct wander {
    struct random random;
    double step_s, correlation;
    double until_s, from, to;
};

/* It owns no resources. */
struct simulated_patient {
    struct simulated_patient_settings settings;
    struct random random;
    double clock_s, length_s;
    struct wander days, hours;
    double pace; /* of the last breath, in standard deviations */
};

/* It starts from 0. Times given to wander_at() must not run backwards. */
struct wander wander_new(uint64_t seed, double step_s, double correlation);
double wander_at(struct wander *wander, double time_s);

/* `clock_s` is the local time of day at the start. The course ends after `length_s`. */
void patient_init(struct simulated_patient *patient,
                  const struct simulated_patient_settings *settings, uint64_t seed, double clock_s,
                  double length_s);

/* How far the course has come: from 0 to 1 for a worsening, and to -1 for an improvement. */
double patient_course(const struct simulated_patient *patient, double time_s);

/* The rate that breaths vary around. In this and the next, time must not run backwards. */
double patient_rate_bpm(struct simulated_patient *patient, double time_s);
struct patient_breath patient_breathe(struct simulated_patient *patient, double start_s);

/* Inwards is positive and peaks at `depth`. As much goes out as came in. */
static inline double patient_flow(const struct patient_breath *breath, double time_s)
{
    double since_s = time_s - breath->start_s;
    if (since_s < breath->inspiration_s) {
        double part = since_s / breath->inspiration_s;
        return breath->depth * 4 * part * (1 - part);
    }
    /* Passive: an early peak and a long tail. The two curves have areas of 2/3 and 1/12. */
    double expiration_s = breath->duration_s - breath->inspiration_s;
    double left = (breath->duration_s - since_s) / expiration_s;
    return -breath->depth * 8 * breath->inspiration_s / expiration_s * (1 - left) * left * left;
}

/* A simulated person at the shutter, and the trials that are found in their signals. */
#pragma once

#include "dsp/shutter/finder.h"
#include "sim/shutter.h"

/* The simulated person starts to relax this long after the shutter closes. */
static const double PAUSE_S = 0.3;

struct shutter_bench {
    struct shutter_sim sim;
    struct shutter_finder finder;
    struct shutter_trial trials[8];
    size_t count;
    struct block block;
};

/* The method's two-compartment reference lungs, with the resistances published for them. */
extern const struct published_lung {
    struct shutter_lung lung;
    double by_peak_pa_s_l, by_intercept_pa_s_l;
} published_lungs[4];

/* One compartment, at random, with noise on both sensors. */
struct shutter_sim_settings noisy_lung(struct random *random);

/* With the simulator's true tube. */
struct shutter_settings shutter_settings_for(const struct shutter_sim_settings *sim);

void shutter_bench_init(struct shutter_bench *bench, const struct shutter_sim_settings *sim,
                        struct shutter_settings settings);
/* Reads into `block`, without feeding the finder. */
void shutter_bench_read(struct shutter_bench *bench);
void shutter_bench_run_for(struct shutter_bench *bench, bool closed, double duration_s);
void shutter_bench_finish(struct shutter_bench *bench);

/* One whole trial. shutter_trial_of() opens the shutter as soon as the pressure has climbed. */
struct shutter_trial shutter_trial_with(const struct shutter_sim_settings *sim,
                                        struct shutter_settings settings, double occlusion_s);
struct shutter_trial shutter_trial_of(const struct shutter_sim_settings *sim);

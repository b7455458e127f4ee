/*
 * A person at the shutter test. Whenever the shutter closes they breathe in and relax against it;
 * when it opens, the lung empties through the airways, the shutter and the tube.
 */
#pragma once

#include "base/random.h"
#include "base/source.h"

/* The air's inertance, then R1 to a first compartment; from there R2 to a second, if it has one. */
struct shutter_lung {
    double inertance_pa_s2_l;
    double central_pa_s_l, central_l_pa;
    double peripheral_pa_s_l, peripheral_l_pa; /* both 0 for one compartment */
};

struct shutter_sim_settings {
    struct shutter_lung lung;
    double recoil_pa;           /* that the pressure climbs to behind the shutter */
    double climb_s;             /* how long that takes */
    double effort_pa, effort_s; /* a push that swells and fades from the opening on */
    int forced_trial;           /* the only trial with that push, counted from 1; 0 for all */
    double variation;           /* of the airways from trial to trial, as a share */

    double tube_pa_s_l, tube_growth_pa_s2_l2;
    double suction_pa_s2_l2; /* above 0, one channel reads pressure - suction * flow^2 */
    double travel_s;         /* how long the shutter takes to open */
    double rate_hz;
    double pressure_noise_pa, flow_noise_l_s;
    uint64_t seed;
};

/* A source of pressure in Pa and flow in L/s, in blocks of about 2 ms, without end. */
struct shutter_sim {
    struct source source;
    bool closed; /* for the caller to set */
    struct shutter_sim_settings settings;
    struct random random;
    uint64_t samples;
    bool was_closed;
    double moved_s; /* since the shutter last closed or began to open */
    int trial;
    double narrowing;
    double flow_l_s, central_pa, peripheral_pa;
};

/* The reference lung with one compartment, an instant shutter and perfect sensors. */
struct shutter_sim_settings shutter_sim_defaults(void);

/* It holds no resources, so closing its source is optional. */
void shutter_sim_init(struct shutter_sim *sim, const struct shutter_sim_settings *settings);

/* Decides, sample by sample, when a closed shutter should open. */
#pragma once

#include "dsp/shutter/settings.h"

enum shutter_rule {
    SHUTTER_AT_PRESSURE, /* at settings.opening_pa */
    SHUTTER_AT_PLATEAU,  /* when the rise slows after a normal climb */
    SHUTTER_AFTER_HOLD,  /* after 250 ms above 300 Pa */
    SHUTTER_BY_HAND,     /* only for the person's comfort */
};

/* "pressure", "plateau", "timed", "manual", NULL */
extern const char *const shutter_rule_names[];

struct shutter_release {
    enum shutter_rule rule;
    double opening_pa, limit_pa;
    double step_s;
    double pressure_pa, lagging_pa; /* smoothed a little, and a lot */
    double steepest_pa_s;
    double pushing_s, holding_s; /* time above the lowest useful pressure, and above 300 Pa */
};

/* Call it each time the shutter closes. */
void shutter_release_init(struct shutter_release *release, enum shutter_rule rule,
                          const struct shutter_settings *settings, double rate_hz);

/*
 * Whether to open now. Whatever the rule, that is so past the pressure limit, and once the person
 * has been kept from breathing out for three seconds.
 */
bool shutter_release_due(struct shutter_release *release, double pressure_pa);

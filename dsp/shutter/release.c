#include "dsp/shutter/release.h"

#include <math.h>
#include <stddef.h>

/* Keeps one noisy sample from opening the shutter, at the cost of 1% of overshoot. */
static const double SMOOTHING_S = 0.003;
/* The rise is measured over about this long: noise then hides no slope of more than 100 Pa/s. */
static const double RISE_S = 0.05;
/* The rise has slowed when it is this share of the steepest. */
static const double PLATEAU_SHARE = 0.2;
/* The lowest pressure that gives a usable flow, and a time in which it evens out in the lung. */
static const double HOLD_PA = 300;
static const double HOLD_S = 0.25;
/* Above this the person is breathing against the shutter, which is unpleasant after a while. */
static const double PUSHING_PA = 100;
static const double LONGEST_PUSH_S = 3;
/* Far enough past the limit that the trial is surely rejected, and the person told why. */
static const double PAST_LIMIT = 1.03;

const char *const shutter_rule_names[] = {"pressure", "plateau", "timed", "manual", NULL};

void shutter_release_init(struct shutter_release *release, enum shutter_rule rule,
                          const struct shutter_settings *settings, double rate_hz)
{
    *release = (struct shutter_release){
        .rule = rule,
        .opening_pa = settings->opening_pa,
        .limit_pa = PAST_LIMIT * shutter_pressure_limit_pa(settings),
        .step_s = 1 / rate_hz,
    };
}

static bool rule_fires(const struct shutter_release *release, double rise_pa_s)
{
    switch (release->rule) {
    case SHUTTER_AT_PRESSURE:
        return release->pressure_pa >= release->opening_pa;
    case SHUTTER_AT_PLATEAU:
        return release->holding_s > 0 && release->pushing_s >= HOLD_S &&
               rise_pa_s < PLATEAU_SHARE * release->steepest_pa_s;
    case SHUTTER_AFTER_HOLD:
        return release->holding_s >= HOLD_S;
    case SHUTTER_BY_HAND:
        break;
    }
    return false;
}

bool shutter_release_due(struct shutter_release *release, double pressure_pa)
{
    double step_s = release->step_s;
    release->pressure_pa += (pressure_pa - release->pressure_pa) * step_s / (step_s + SMOOTHING_S);
    double rise_pa_s = (release->pressure_pa - release->lagging_pa) / (step_s + RISE_S);
    release->lagging_pa += rise_pa_s * step_s;

    bool pushing = release->pressure_pa > PUSHING_PA;
    release->steepest_pa_s = pushing ? fmax(release->steepest_pa_s, rise_pa_s) : 0;
    release->pushing_s = pushing ? release->pushing_s + step_s : 0;
    release->holding_s = release->pressure_pa > HOLD_PA ? release->holding_s + step_s : 0;
    return rule_fires(release, rise_pa_s) || release->pressure_pa > release->limit_pa ||
           release->pushing_s >= LONGEST_PUSH_S;
}

#include "dsp/shutter/settings.h"

#include <math.h>

/* The most that the recoil of a full, relaxed chest gives. */
static const double ADULT_LIMIT_PA = 1600;
static const double CHILD_LIMIT_PA = 800;
/* Pressure goes on climbing while a shutter that was told to open starts to move. */
static const double OVERSHOOT = 1.1;

const struct shutter_tube shutter_reference_tube = {4.6, 15, 17.4};

double shutter_tube_resistance(const struct shutter_tube *tube, double flow_l_s)
{
    return tube->resistance_pa_s_l + tube->growth_pa_s2_l2 * fabs(flow_l_s);
}

double shutter_pressure_limit_pa(const struct shutter_settings *settings)
{
    return fmax(settings->child ? CHILD_LIMIT_PA : ADULT_LIMIT_PA,
                OVERSHOOT * settings->opening_pa);
}

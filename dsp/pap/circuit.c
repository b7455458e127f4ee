#include "dsp/pap/circuit.h"

#include <math.h>

#include "base/stats.h"
#include "base/units.h"

/* Long enough to hold part of a breath, if there is one. */
enum {
    STRETCH_TICKS = 5 * PAP_TICK_HZ
};
/* Under the least that a vent lets out at the lowest therapy pressure. */
static const double IDLE_FLOW_L_S = 0.15;
/* Above a barometer's noise, and under a blower's ramp or a breath. */
static const double IDLE_RANGE_PA = 60;
/* Twice what a blower can make, and a tenth of the atmosphere: less is a gauge reading. */
static const double MOST_PRESSURE_PA = 10000;
/* Beyond any blower. A wild sample must not swamp the running sums. */
static const double MOST_FLOW_L_S = 10;

void pap_circuit_init(struct pap_circuit *circuit, const struct pap_settings *settings,
                      size_t channels)
{
    *circuit = (struct pap_circuit){
        .settings = *settings,
        .has_ambient_sensor = channels > 2,
        .ambient_pa = NAN,
    };
}

double pap_signed_root(double drop_pa)
{
    return copysign(sqrt(fabs(drop_pa)), drop_pa);
}

static double venturi_flow_l_s(const struct pap_settings *settings, double drop_pa)
{
    return settings->venturi_alpha * pap_signed_root(drop_pa - settings->venturi_zero_pa);
}

/* A mask's vent is always open, so with no flow the tube is at the pressure of the room. */
static void learn_ambient(struct pap_circuit *circuit, double upstream_pa, double drop_pa)
{
    struct pap_stretch *stretch = &circuit->stretch;
    if (stretch->ticks == 0)
        *stretch = (struct pap_stretch){.lowest_pa = upstream_pa, .highest_pa = upstream_pa};
    stretch->drop_sum_pa += drop_pa;
    stretch->upstream_sum_pa += upstream_pa;
    stretch->lowest_pa = fmin(stretch->lowest_pa, upstream_pa);
    stretch->highest_pa = fmax(stretch->highest_pa, upstream_pa);
    if (++stretch->ticks < STRETCH_TICKS)
        return;

    double flow_l_s = venturi_flow_l_s(&circuit->settings, stretch->drop_sum_pa / STRETCH_TICKS);
    if (fabs(flow_l_s) < IDLE_FLOW_L_S && stretch->highest_pa - stretch->lowest_pa < IDLE_RANGE_PA)
        circuit->ambient_pa = stretch->upstream_sum_pa / STRETCH_TICKS;
    stretch->ticks = 0;
}

static double ambient_pa(struct pap_circuit *circuit, const double *values)
{
    if (circuit->has_ambient_sensor)
        return values[2];
    learn_ambient(circuit, values[0], values[0] - values[1]);
    if (isnan(circuit->ambient_pa) && values[0] < MOST_PRESSURE_PA)
        return 0;
    return circuit->ambient_pa;
}

struct pap_tick pap_circuit_read(struct pap_circuit *circuit, double time_s, const double *values)
{
    double flow_l_s = values[0];
    double pressure_pa = values[1] * (circuit->settings.mask_in_cmh2o ? PA_PER_CMH2O : 1);
    if (circuit->settings.inputs == PAP_DIFFERENTIAL) {
        flow_l_s = venturi_flow_l_s(&circuit->settings, values[0]);
    } else if (circuit->settings.inputs == PAP_VENTURI) {
        flow_l_s = venturi_flow_l_s(&circuit->settings, values[0] - values[1]);
        pressure_pa = values[0] - ambient_pa(circuit, values);
    }
    return (struct pap_tick){
        .time_s = time_s,
        .flow_l_s = stats_clamp(flow_l_s, -MOST_FLOW_L_S, MOST_FLOW_L_S),
        .pressure_pa = pressure_pa < MOST_PRESSURE_PA ? pap_larger(0, pressure_pa) : NAN,
        .beta = NAN,
    };
}

#include "sim/oxygen_machine.h"

#include <math.h>

#include "base/stats.h"

/* The cannula's prongs are an orifice, so pressure goes with the square of flow. */
static const double CANNULA_PA_PER_FLOW_SQUARED = 40;

/* The time constant with which the product tank fills and empties. */
static const double TANK_S = 2;

/* The valves follow a timer, but take a varying time to move. */
static const double SWITCH_JITTER_S = 0.01;

/* No two beds are packed alike. */
static const double SECOND_BED_SHARE = 0.85;

/* The pace swings to and fro in this time, and the size with it, this many times as far. */
static const double DRIFT_S = 7200;
static const double SIZE_DRIFT_RATIO = 5;

/* Of a triangular turn: how long the pressure falls, and how much of the wave is rounded. */
static const double FALL_SHARE = 0.38;
static const double ROUNDED_SHARE = 0.5;

/* The compressor's strokes, beside the cycle's RMS: the tank smooths most of them away. */
static const double RIPPLE_SHARE = 0.25;

/* Rises smoothly from 0 to 1 between two moments. */
static double rise(double time_s, double from_s, double to_s)
{
    double part = stats_clamp((time_s - from_s) / (to_s - from_s), 0, 1);
    return part * part * (3 - 2 * part);
}

/* From 0 up to 1, with corners that are partly rounded. */
static double ramp(double part)
{
    return (1 - ROUNDED_SHARE) * part + ROUNDED_SHARE * rise(part, 0, 1);
}

/* A turn starts halfway down. */
static double triangle(double part)
{
    double since_peak = fmod(part + FALL_SHARE / 2, 1);
    return since_peak < FALL_SHARE ? 0.5 - ramp(since_peak / FALL_SHARE)
                                   : ramp((since_peak - FALL_SHARE) / (1 - FALL_SHARE)) - 0.5;
}

static double shape_at(enum cycle_shape shape, double time_s, double switch_s)
{
    double part = time_s / switch_s;
    switch (shape) {
    case CYCLE_DIP:
        return rise(time_s, 0.5, 1.5 + switch_s / 5) - rise(time_s, 0, 0.5);
    case CYCLE_SAWTOOTH:
        return part * (2 - part) - rise(time_s, 0, 0.7);
    case CYCLE_SWELL:
        return -sin(2 * M_PI * part) - 0.15 * sin(4 * M_PI * part);
    case CYCLE_STEPPED:
        return 1.5 * rise(time_s, 1.3, 1.6) - rise(time_s, 0, 0.3) -
               0.5 * rise(time_s, 1.6, switch_s);
    case CYCLE_TRIANGLE:
        return triangle(part);
    }
    return 0;
}

static void switch_beds(struct oxygen_machine *machine)
{
    const struct machine_settings *settings = &machine->settings;
    machine->second_bed = !machine->second_bed;
    machine->age_s += settings->switch_s;
    double drift = settings->drift_percent / 100 * sin(2 * M_PI * machine->age_s / DRIFT_S);
    double chance = settings->variation_percent / 100 * random_noise(&machine->random);
    machine->bed_pa = settings->cycle_pa * (machine->second_bed ? SECOND_BED_SHARE : 1) *
                      (1 + SIZE_DRIFT_RATIO * drift) * (1 + chance);
    double jitter_s = fmax(SWITCH_JITTER_S, settings->jitter_percent / 100 * settings->switch_s);
    machine->cycle_step = machine->step_s / (settings->switch_s * (1 + drift) +
                                             jitter_s * random_noise(&machine->random));
}

static double steady_pa(const struct machine_settings *settings)
{
    return CANNULA_PA_PER_FLOW_SQUARED * settings->flow_l_min * settings->flow_l_min;
}

void oxygen_machine_change(struct oxygen_machine *machine, const struct machine_settings *settings)
{
    machine->settings = *settings;
    machine->ripple_step = (uint32_t)(fmod(settings->compressor_hz * machine->step_s, 1) * 0x1p32);
    double cycle[MACHINE_CYCLE_POINTS + 1];
    for (int i = 0; i <= MACHINE_CYCLE_POINTS; i++)
        cycle[i] = shape_at(settings->shape, settings->switch_s * i / MACHINE_CYCLE_POINTS,
                            settings->switch_s);
    double rms = stats_deviation(cycle, MACHINE_CYCLE_POINTS);
    for (int i = 0; i <= MACHINE_CYCLE_POINTS; i++)
        machine->cycle[i] = (float)(cycle[i] / rms);
    machine->cycle_part = random_between(&machine->random, 0, 1);
    switch_beds(machine);
}

void oxygen_machine_init(struct oxygen_machine *machine, const struct machine_settings *settings,
                         uint64_t seed, double rate_hz, bool on)
{
    *machine = (struct oxygen_machine){
        .random = {seed},
        .step_s = 1 / rate_hz,
        .running = on,
        .steady_pa = steady_pa(settings),
    };
    for (int i = 0; i < MACHINE_RIPPLE_POINTS; i++)
        machine->ripple[i] = (float)(RIPPLE_SHARE * sin(2 * M_PI * i / MACHINE_RIPPLE_POINTS));
    oxygen_machine_change(machine, settings);
}

double oxygen_cannula_l_min(double pressure_pa)
{
    return sqrt(fmax(pressure_pa, 0) / CANNULA_PA_PER_FLOW_SQUARED);
}

double oxygen_machine_pa(struct oxygen_machine *machine, bool on)
{
    if (!on && machine->running < 1e-9) /* or it would decay into slow subnormal numbers */
        return 0;
    double settling = machine->step_s / TANK_S;
    machine->running += settling * (on - machine->running);
    machine->steady_pa += settling * (steady_pa(&machine->settings) - machine->steady_pa);
    machine->cycle_part += machine->cycle_step;
    if (machine->cycle_part >= 1) {
        machine->cycle_part -= 1;
        switch_beds(machine);
    }
    machine->ripple_phase += machine->ripple_step;

    double place = machine->cycle_part * MACHINE_CYCLE_POINTS;
    const float *point = &machine->cycle[(int)place];
    double cycle = point[0] + (point[1] - point[0]) * (place - (int)place);
    double ripple = machine->ripple[(uint64_t)machine->ripple_phase * MACHINE_RIPPLE_POINTS >> 32];
    return machine->running *
           (machine->steady_pa + machine->bed_pa * cycle + machine->settings.cycle_pa * ripple);
}

#include "sim/oxygen_machine.h"

#include <math.h>

#include "base/stats.h"

/* The cannula's prongs are an orifice, so pressure goes with the square of flow. */
static const double CANNULA_PA_PER_FLOW_SQUARED = 40;

/* The time constant with which the product tank fills and empties. */
static const double TANK_S = 2;

/* The valves follow a timer, but take a varying time to move. */
static const double SWITCH_JITTER_S = 0.01;

/* No two beds are packed alike, nor two cycles quite the same. */
static const double SECOND_BED_SHARE = 0.85;
static const double CYCLE_VARIATION = 0.03;

/* The compressor's strokes, beside the cycle's RMS: the tank smooths most of them away. */
static const double RIPPLE_SHARE = 0.25;

/* Rises smoothly from 0 to 1 between two moments. */
static double rise(double time_s, double from_s, double to_s)
{
    double part = stats_clamp((time_s - from_s) / (to_s - from_s), 0, 1);
    return part * part * (3 - 2 * part);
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
    }
    return 0;
}

static void switch_beds(struct oxygen_machine *machine)
{
    const struct machine_settings *settings = &machine->settings;
    machine->second_bed = !machine->second_bed;
    machine->bed_pa = settings->cycle_pa * (machine->second_bed ? SECOND_BED_SHARE : 1) *
                      (1 + CYCLE_VARIATION * random_noise(&machine->random));
    machine->cycle_step =
        machine->step_s / (settings->switch_s + SWITCH_JITTER_S * random_noise(&machine->random));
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

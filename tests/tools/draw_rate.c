/* Prints docs/developer/rate.svg: one phase, before and after the machine's cycle is taken out. */
#include <math.h>

#include "base/civil.h"
#include "dsp/oxygen/monitor.h"
#include "report/chart/chart.h"
#include "report/chart/document.h"
#include "sim/oxygen.h"

enum {
    RATE_HZ = 100,
    START_S = 600,
    PHASE_S = 30,
    STRIDE = 10,
    POINTS = PHASE_S * RATE_HZ / STRIDE,
};

static void keep(const struct phase *phase, void *context)
{
    *(struct phase *)context = *phase;
}

/* Feeds the monitor, if there is one, and keeps the last phase's means of STRIDE samples. */
static void simulate(enum wearing wearing, struct oxygen_monitor *monitor, double *points)
{
    struct simulator_settings scene = simulator_settings_defaults();
    scene.days = (double)(START_S + PHASE_S) / DAY_S;
    scene.wearing = wearing;
    scene.patient.rate_bpm = 19;
    scene.machine.cycle_pa = 12;
    scene.sensor.time_constant_s = 5;
    AUTO(source_close) struct source *source = oxygen_simulator_open(&scene);
    struct block block;
    struct error error;
    long sample = -START_S * RATE_HZ;
    while (source_read(source, &block, &error) == SOURCE_BLOCK) {
        if (monitor)
            oxygen_monitor_feed(monitor, &block);
        for (size_t i = 0; i < block.count; i++, sample++)
            if (sample >= 0)
                points[sample / STRIDE] += block.samples[0][i] / STRIDE;
    }
}

static struct chart chart_of(const char *title, const double *points, enum chart_colour colour)
{
    return (struct chart){
        .title = title,
        .unit = "Pa",
        .x.scale = CHART_ELAPSED,
        .height_px = 110,
        .series = {{.y = points, .count = POINTS, .x_step = 0.1, .colour = colour}},
    };
}

int main(void)
{
    struct oxygen_settings settings = oxygen_settings_defaults();
    settings.response = SENSOR_DIRECT;
    struct phase phase;
    AUTO(oxygen_monitor_free)
    struct oxygen_monitor *monitor = oxygen_monitor_new(&settings, RATE_HZ, keep, &phase);
    static double mixed[POINTS], alone[POINTS], cleaned[POINTS];
    simulate(WEARING_ALWAYS, monitor, mixed);
    simulate(WEARING_NEVER, NULL, alone);

    struct oxygen_view view = oxygen_monitor_view(monitor);
    struct chart_marker breaths[POINTS];
    for (size_t i = 0; i < view.count; i++)
        cleaned[i] = view.pressure_pa[i];
    for (size_t i = 0; i < view.breaths; i++)
        breaths[i] = (struct chart_marker){"breath", view.breaths_s[i], NAN, CHART_GREEN};
    char result[80];
    snprintf(result, sizeof result, "With the learnt cycle taken out: %.1f/min", phase.rate_bpm);

    struct chart charts[] = {
        chart_of("On the tubing: patient and concentrator", mixed, CHART_GREY),
        chart_of("The same concentrator with nobody connected", alone, CHART_ORANGE),
        chart_of(result, cleaned, CHART_BLUE),
    };
    charts[2].markers = breaths;
    charts[2].marker_count = view.breaths;
    chart_print_svg(stdout, "One simulated phase", charts, COUNT_OF(charts));
    return ferror(stdout);
}

#include "cli/pap/view.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "report/chart/chart.h"
#include "report/chart/document.h"
#include "report/chart/terminal.h"

enum {
    PLOT_AHI,
    PLOT_OBSERVED,
    PLOT_RATE,
    PLOT_VOLUME,
    PLOT_LEAK,
    PLOTS
};

/* One night is drawn by its intervals, and several by their nights. */
struct plots {
    struct chart charts[PLOTS];
    size_t count;
    double *numbers; /* x, then each chart's y */
};

static void plots_finish(struct plots *plots)
{
    free(plots->numbers);
}

static struct chart plot(const char *title, const char *unit, enum chart_style style,
                         enum chart_colour colour)
{
    return (struct chart){
        .title = title,
        .unit = unit,
        .y.from_zero = style == CHART_BARS,
        .series = {{.style = style, .colour = colour}},
    };
}

static double place_of(const struct pap_results *results, const struct pap_report *report,
                       enum chart_scale scale)
{
    double middle_s = (report->start_s + report->end_s) / 2;
    return scale == CHART_CLOCK ? pap_source_clock_s(results->source, middle_s) : middle_s;
}

static void plots_init(struct plots *plots, const struct pap_results *results)
{
    bool by_night = results->nights.count > 1 || results->intervals.count == 0;
    enum chart_scale scale =
        isnan(pap_source_clock_s(results->source, 0)) ? CHART_ELAPSED : CHART_CLOCK;
    scale = by_night ? CHART_DATE : scale;
    size_t count = by_night ? results->nights.count : results->intervals.count;
    *plots = (struct plots){
        .charts = {plot("Apneas and hypopneas", "per hour", CHART_BARS, CHART_RED),
                   plot(by_night ? "Use" : "Observed", by_night ? "h" : "min", CHART_BARS,
                        CHART_GREEN),
                   plot("Breathing rate", "/min", CHART_DOTS, CHART_BLUE),
                   plot("Tidal volume", "L", CHART_DOTS, CHART_PURPLE),
                   plot("Leak, with the vent", "L/min", CHART_BARS, CHART_ORANGE)},
        .count = results->settings->inputs == PAP_PATIENT_FLOW ? PLOT_LEAK : PLOTS,
        .numbers = memory_new((1 + PLOTS) * count, sizeof(double)),
    };
    if (by_night)
        plots->charts[PLOT_OBSERVED].levels[0] =
            (struct chart_level){"prescribed", results->prescribed_h, CHART_GREY};

    double *y = plots->numbers + count;
    for (size_t i = 0; i < count; i++) {
        const struct pap_night *night = by_night ? &results->nights.items[i] : NULL;
        const struct pap_report *report = night ? &night->report : &results->intervals.items[i];
        plots->numbers[i] = night ? night->date : place_of(results, report, scale);
        y[PLOT_AHI * count + i] =
            night ? pap_night_ahi(night) : pap_index(report, report->apneas + report->hypopneas);
        y[PLOT_OBSERVED * count + i] =
            night ? night->used_s / HOUR_S : report->observed_s / MINUTE_S;
        y[PLOT_RATE * count + i] = report->rate_bpm;
        y[PLOT_VOLUME * count + i] = report->tidal_volume_l;
        y[PLOT_LEAK * count + i] = report->leak_l_s * MINUTE_S;
    }
    double step = by_night ? 1 : results->settings->report_interval_min * MINUTE_S;
    for (size_t p = 0; p < PLOTS && count > 0; p++) {
        struct chart *chart = &plots->charts[p];
        chart->x = (struct chart_axis){.scale = scale,
                                       .min = plots->numbers[0] - step / 2,
                                       .max = plots->numbers[count - 1] + step / 2};
        chart->series[0].count = count;
        chart->series[0].x = plots->numbers;
        chart->series[0].x_step = step;
        chart->series[0].y = y + p * count;
    }
}

bool pap_save_plot(const struct pap_results *results, const char *path, struct error *error)
{
    CLEANUP(plots_finish) struct plots plots;
    plots_init(&plots, results);
    const char *title =
        results->nights.by_device > 0
            ? "CPAP and bilevel therapy, with the device's figures where flow is missing"
            : "CPAP and bilevel therapy";
    return chart_save(path, title, plots.charts, plots.count, error);
}

void pap_print_charts(const struct pap_results *results)
{
    if (results->intervals.count < 2 && results->nights.count < 2)
        return;

    CLEANUP(plots_finish) struct plots plots;
    plots_init(&plots, results);
    struct chart_terminal terminal = chart_terminal_open(stdout);
    terminal.rows = 5;
    /* One screen's worth: the plot file has them all. */
    const size_t shown[] = {PLOT_AHI, PLOT_RATE,
                            plots.count > PLOT_LEAK ? PLOT_LEAK : PLOT_OBSERVED};
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        putchar('\n');
        chart_print_terminal(&terminal, &plots.charts[shown[i]]);
    }
}

#include "cli/pap/view.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "cli/table.h"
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
    int32_t day;
    if (scale == CHART_DATE && pap_results_date(results, report, &day))
        return day;
    double middle_s = (report->start_s + report->end_s) / 2;
    return scale == CHART_CLOCK ? pap_results_clock_s(results, middle_s) : middle_s;
}

static void plots_init(struct plots *plots, const struct pap_results *results)
{
    bool by_night = results->nights.count > 1;
    const struct pap_reports *reports = by_night ? &results->nights : &results->intervals;
    enum chart_scale scale = isnan(pap_results_clock_s(results, 0)) ? CHART_ELAPSED : CHART_CLOCK;
    scale = by_night ? CHART_DATE : scale;
    size_t count = reports->count;
    *plots = (struct plots){
        .charts = {plot("Apneas and hypopneas", "per hour", CHART_BARS, CHART_RED),
                   plot("Observed", by_night ? "h" : "min", CHART_BARS, CHART_GREEN),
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
        const struct pap_report *report = &reports->items[i];
        plots->numbers[i] = place_of(results, report, scale);
        y[PLOT_AHI * count + i] = pap_index(report, report->apneas + report->hypopneas);
        y[PLOT_OBSERVED * count + i] = report->observed_s / (by_night ? HOUR_S : MINUTE_S);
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
    return chart_save(path, "CPAP and bilevel therapy", plots.charts, plots.count, error);
}

static void print_span(const struct pap_results *results, const struct pap_report *night)
{
    int32_t day;
    if (!pap_results_date(results, night, &day))
        return;
    struct civil_text from = civil_time_text((int64_t)pap_results_clock_s(results, night->start_s));
    struct civil_text to = civil_time_text((int64_t)pap_results_clock_s(results, night->end_s));
    printf("Night           %s, from %.5s to %.5s\n", civil_date_text(day).text,
           strchr(from.text, 'T') + 1, strchr(to.text, 'T') + 1);
}

static void print_night(const struct pap_results *results, const struct pap_report *night)
{
    print_span(results, night);
    printf("Observed        %.1f h, %.0f%% of the prescribed %g h; %.0f min not observed\n",
           night->observed_s / HOUR_S, 100 * night->observed_s / HOUR_S / results->prescribed_h,
           results->prescribed_h,
           fmax(night->end_s - night->start_s - night->observed_s, 0) / MINUTE_S);
    const struct resmed_score *score = pap_results_score(results, night);
    if (score)
        printf("Device's score  apneas %d, hypopneas %d\n", score->apneas, score->hypopneas);
}

static void print_nights(const struct pap_results *results)
{
    static const struct column columns[] = {
        {"night", 0, -10},
        {"observed_h", 1, 0},
        {"ahi", 1, 5},
        {"device_ahi", 1, 0},
        {"rate_bpm", 1, 0},
        {"tidal_volume_l", 2, 0},
        {"pressure_cmh2o", 1, 0},
        {0},
    };
    struct table table;
    table_init(&table, FORMAT_TEXT, columns);
    int32_t first = 0;
    int32_t day = 0;
    int as_prescribed = 0;
    for (size_t i = 0; i < results->nights.count; i++) {
        const struct pap_report *night = &results->nights.items[i];
        const struct resmed_score *score = pap_results_score(results, night);
        table_text(&table,
                   pap_results_date(results, night, &day) ? civil_date_text(day).text : NULL);
        table_number(&table, night->observed_s / HOUR_S);
        table_number(&table, pap_index(night, night->apneas + night->hypopneas));
        table_number(&table, score ? pap_index(night, score->apneas + score->hypopneas) : NAN);
        table_number(&table, night->rate_bpm);
        table_number(&table, night->tidal_volume_l);
        table_number(&table, night->pressure_cmh2o);
        first = i == 0 ? day : first;
        as_prescribed += night->observed_s >= results->prescribed_h * HOUR_S;
    }
    table_finish(&table);
    printf("\nNights          %zu of %d with use, and %d with the prescribed %g h\n",
           results->nights.count, day - first + 1, as_prescribed, results->prescribed_h);
}

static void print_measures(const struct pap_report *report)
{
    printf("AHI             %.1f per hour: apneas %d, hypopneas %d\n",
           pap_index(report, report->apneas + report->hypopneas), report->apneas,
           report->hypopneas);
    if (!isnan(report->rate_bpm))
        printf("Breathing       %.1f/min, %.2f L a breath, I:E 1:%.1f\n", report->rate_bpm,
               report->tidal_volume_l, 1 / report->ie_ratio);
    if (!isnan(report->pressure_cmh2o))
        printf("Pressure        %.1f cmH2O\n", report->pressure_cmh2o);
    if (isnan(report->leak_l_s))
        puts("Leak            unknown");
    else
        printf(
            "Leak            %.0f L/min with the vent; %.0f min outside the mask's usual range\n",
            report->leak_l_s * MINUTE_S, report->unusual_leak_s / MINUTE_S);
}

void pap_print_summary(const struct pap_results *results)
{
    if (results->nights.count == 0) {
        puts("No breathing was observed.");
        return;
    }
    if (results->nights.count == 1)
        print_night(results, &results->nights.items[0]);
    else
        print_nights(results);
    struct pap_report overall = pap_results_overall(results);
    print_measures(&overall);
    if (results->intervals.count < 2)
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

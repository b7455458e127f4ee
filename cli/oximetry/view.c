#include "cli/oximetry/view.h"

#include "model/signal.h"
#include "report/chart/document.h"
#include "report/chart/terminal.h"
#include "trend/words.h"

enum {
    SPO2_CHART,
    PULSE_CHART,
    CHARTS,
    PAGE_HEIGHT_PX = 240,
    TERMINAL_ROWS = 6,
};

static void widen(double *column, double highest, double lowest)
{
    column[0] = fmax(column[0], highest);
    column[1] = fmin(column[1], lowest);
}

static void join_in_pairs(double *values, size_t columns)
{
    for (size_t i = 0; i < columns; i++) {
        double highest = values[2 * i], lowest = values[2 * i + 1];
        double *joined = &values[2 * (i / 2)];
        if (i % 2 == 0)
            joined[0] = joined[1] = NAN;
        widen(joined, highest, lowest);
    }
}

void oximetry_view_add(struct oximetry_view *view, struct oximeter_reading reading)
{
    double middle_s = reading.time_s + reading.duration_s / 2;
    while (middle_s >= VIEW_COLUMNS * view->column_s) {
        join_in_pairs(view->spo2_percent, view->columns);
        join_in_pairs(view->pulse_bpm, view->columns);
        view->columns = (view->columns + 1) / 2;
        view->column_s *= 2;
    }
    size_t column = (size_t)fmax(0, middle_s / view->column_s);
    for (; view->columns <= column; view->columns++)
        for (size_t i = 2 * view->columns; i < 2 * view->columns + 2; i++)
            view->spo2_percent[i] = view->pulse_bpm[i] = NAN;
    reading = oximetry_known(reading);
    widen(&view->spo2_percent[2 * column], reading.spo2_percent, reading.spo2_percent);
    widen(&view->pulse_bpm[2 * column], reading.pulse_bpm, reading.pulse_bpm);
}

static struct chart chart_of(const struct oximetry_view *view, enum signal_id id,
                             const double *values, enum chart_colour colour)
{
    bool is_dated = !isnan(view->start_s);
    double start_s = is_dated ? view->start_s : 0;
    return (struct chart){
        .title = signal_catalogue[id].chart.title,
        .unit = signal_catalogue[id].unit,
        .x = {is_dated ? CHART_CLOCK : CHART_ELAPSED, start_s,
              start_s + (double)view->columns * view->column_s},
        .y.scale = CHART_WHOLE,
        .height_px = PAGE_HEIGHT_PX,
        .series = {{.colour = colour,
                    .count = 2 * view->columns,
                    .y = values,
                    .x_start = start_s,
                    .x_step = view->column_s / 2}},
    };
}

static void draw(const struct oximetry_view *view, struct chart charts[CHARTS])
{
    charts[SPO2_CHART] = chart_of(view, SIGNAL_SPO2, view->spo2_percent, CHART_BLUE);
    charts[PULSE_CHART] = chart_of(view, SIGNAL_PULSE, view->pulse_bpm, CHART_PURPLE);
    /* Most nights then share one scale, and can be compared. */
    double lowest = fmin(80, view->target_percent);
    for (size_t i = 0; i < 2 * view->columns; i++)
        lowest = fmin(lowest, view->spo2_percent[i]);
    charts[SPO2_CHART].y = (struct chart_axis){CHART_WHOLE, 10 * floor(lowest / 10), 100};
    charts[SPO2_CHART].levels[0] = (struct chart_level){"Target", view->target_percent, CHART_RED};
}

void oximetry_view_print(const struct oximetry_view *view)
{
    struct chart charts[CHARTS];
    draw(view, charts);
    struct chart_terminal terminal = chart_terminal_open(stdout);
    terminal.rows = TERMINAL_ROWS;
    for (size_t i = 0; i < CHARTS; i++) {
        putchar('\n');
        chart_print_terminal(&terminal, &charts[i]);
    }
}

bool oximetry_view_save(const struct oximetry_view *view, const char *title,
                        const struct oximetry_figures *figures, const char *path,
                        struct error *error)
{
    char spo2[160] = "", pulse[64] = "";
    if (figures->valid_h > 0)
        WRITE(spo2, "mean %.1f%%, lowest %g%%, under 90%% for %.2f%% of %.1f h",
              figures->mean_spo2_percent, figures->lowest_spo2_percent, figures->under_90_percent,
              figures->valid_h);
    if (!isnan(figures->odi3))
        WRITE(spo2, "; ODI3 %.1f/h, ODI4 %.1f/h", figures->odi3, figures->odi4);
    if (!isnan(figures->pulse_bpm))
        WRITE(pulse, "median %.0f/min", figures->pulse_bpm);
    struct chart charts[CHARTS];
    draw(view, charts);
    charts[SPO2_CHART].unit = *spo2 ? spo2 : "no readings";
    charts[PULSE_CHART].unit = *pulse ? pulse : "no readings";
    return chart_save(path, title, charts, CHARTS, error);
}

#include "cli/shutter/plot.h"

#include "report/chart/chart.h"
#include "report/chart/document.h"
#include "report/chart/terminal.h"

enum {
    SHOWN_TRIALS = CHART_MAX_SERIES - 1 /* the last series is the straight part */
};

enum {
    FLOW_VOLUME,
    RESISTANCE_VOLUME,
    PRESSURE_TIME,
    FLOW_TIME,
    CHARTS,
};

struct plot {
    struct chart charts[CHARTS];
    double line_volume_l[2], line_flow_l_s[2];
};

static void add_curves(struct plot *plot, size_t place, const struct shutter_trial *trial,
                       bool labelled)
{
    bool accepted = trial->verdict == SHUTTER_ACCEPTED;
    const struct shutter_curve *curve = &trial->curve;
    const struct shutter_tangents *tangents = &trial->tangents;
    const struct chart_series series[CHARTS] = {
        [FLOW_VOLUME] = {.x = curve->volume_l, .y = curve->flow_l_s, .count = curve->count},
        [RESISTANCE_VOLUME] = {.x = tangents->volume_l,
                               .y = tangents->resistance_pa_s_l,
                               .count = tangents->count},
        [PRESSURE_TIME] = {.x = curve->time_s, .y = curve->pressure_pa, .count = curve->count},
        [FLOW_TIME] = {.x = curve->time_s, .y = curve->flow_l_s, .count = curve->count},
    };
    for (size_t i = 0; i < CHARTS; i++) {
        plot->charts[i].series[place] = series[i];
        plot->charts[i].series[place].colour = accepted ? CHART_BLUE : CHART_RED;
    }
    if (labelled)
        plot->charts[FLOW_VOLUME].series[place].label = accepted ? "accepted" : "rejected";
}

/* From the intercept to where the lung would be empty. */
static void add_straight_part(struct plot *plot, size_t place, const struct shutter_trial *trial)
{
    plot->line_flow_l_s[0] = trial->intercept_l_s;
    plot->line_volume_l[1] = trial->pressure_pa * trial->compliance_l_pa;
    plot->charts[FLOW_VOLUME].series[place] = (struct chart_series){
        .label = "last straight part, extended",
        .style = CHART_DASHES,
        .colour = CHART_ORANGE,
        .x = plot->line_volume_l,
        .y = plot->line_flow_l_s,
        .count = 2,
    };
}

static void plot_init(struct plot *plot, const struct shutter_trials *trials)
{
    const char *volume = "Volume breathed out (L)";
    const char *time = "Time from the opening (s)";
    *plot = (struct plot){
        .charts = {
            [FLOW_VOLUME] = {"Flow against volume", "L/s", volume, .y.from_zero = true},
            [RESISTANCE_VOLUME] = {"Resistance by tangent", "Pa s/L", volume, .x.from_zero = true},
            [PRESSURE_TIME] = {"Pressure", "Pa", time, .y.from_zero = true},
            [FLOW_TIME] = {"Flow", "L/s", time, .y.from_zero = true},
        }};
    const struct shutter_trial *last_accepted = NULL;
    bool labelled[2] = {false, false};
    size_t place = 0;
    for (size_t i = trials->count > SHOWN_TRIALS ? trials->count - SHOWN_TRIALS : 0;
         i < trials->count; i++) {
        bool accepted = trials->items[i].verdict == SHUTTER_ACCEPTED;
        add_curves(plot, place++, &trials->items[i], !labelled[accepted]);
        labelled[accepted] = true;
        if (accepted)
            last_accepted = &trials->items[i];
    }
    if (last_accepted)
        add_straight_part(plot, place, last_accepted);
}

void shutter_plot_print(const struct shutter_trials *trials)
{
    struct plot plot;
    plot_init(&plot, trials);
    /* In a terminal, the two make one line: "Flow (L/s) by volume breathed out (L)". */
    plot.charts[FLOW_VOLUME].title = "Flow";
    plot.charts[FLOW_VOLUME].x_label = "volume breathed out (L)";
    struct chart_terminal terminal = chart_terminal_open(stdout);
    chart_print_terminal(&terminal, &plot.charts[FLOW_VOLUME]);
    putchar('\n');
}

bool shutter_plot_save(const struct shutter_trials *trials, const char *path, struct error *error)
{
    struct plot plot;
    plot_init(&plot, trials);
    return chart_save(path, "Shutter test", plot.charts, CHARTS, error);
}

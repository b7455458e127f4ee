#include "ward/pages/charts.h"

#include <string.h>

#include "report/chart/svg.h"
#include "report/figures.h"
#include "trend/oximetry_words.h"
#include "ward/pages/html.h"
#include "ward/store/history.h"
#include "ward/store/hours.h"
#include "ward/store/in_force.h"
#include "ward/store/prescriptions.h"
#include "ward/store/readings.h"

enum {
    LETTER_PLOT_PX = 170, /* three abreast */
    LETTER_HEIGHT_PX = 112,
    PHONE_PLOT_PX = 250 /* what a 360 px screen leaves for the plot */
};

void patient_days_init(struct patient_days *days, struct store *db,
                       const struct ward_record *record, int32_t last_day)
{
    *days = (struct patient_days){
        .timeline = readings_timeline(db, record->number, last_day - REPORT_DAYS + 1, last_day),
        .slots = readings_slot_settings(db, record->number),
        .use = use_settings_defaults(),
        .report = {.shown = &days->timeline,
                   .latest = &days->timeline,
                   .slots = &days->slots,
                   .use = &days->use,
                   .hours = days->hours,
                   .limits = record->limits,
                   .prescription = in_force_at(db, record->stretch).values},
    };
    prescriptions_hours(db, record->number, days->timeline.first_day, REPORT_DAYS, days->hours);
    hours_load(db, record->number, &days->timeline);
    history_add_rebaselines(db, record->number, &days->timeline);
}

void patient_days_finish(struct patient_days *days)
{
    timeline_finish(&days->timeline);
}

/* As chart_print_html(), whose style attributes the ward's security policy does not allow. */
static void print_figure(FILE *out, const struct chart *chart, int least_width_px)
{
    struct svg_plot plot = svg_plot_new(chart, least_width_px);
    html(out, "<figure><figcaption><span><b>%s</b> %s</span>", chart->title, chart->unit);
    for (int i = 0; i < plot.layout.key_count; i++) {
        html(out, "<span><svg width='%d' height='%d' aria-hidden='true'>", SVG_KEY_WIDTH_PX,
             SVG_KEY_HEIGHT_PX);
        svg_print_key(out, &plot.layout.keys[i]);
        html(out, "</svg> %s</span>", plot.layout.keys[i].label);
    }
    html(out, "</figcaption>\n<div><svg width='100%%' height='%d' role='img' aria-label='%s'>",
         plot.height_px, chart->description ? chart->description : chart->title);
    svg_print_plot(out, &plot);
    html(out, "</svg></div></figure>\n");
}

void charts_print(FILE *out, const struct patient_days *days)
{
    CLEANUP(figures_finish) struct figures figures;
    figures_init(&figures, &days->report);
    if (figures.rate_count == 0)
        html(out, "<p>No rate was received for these dates.</p>\n");
    for (size_t i = 0; i < figures.rate_count; i++)
        print_figure(out, &figures.rates[i], PHONE_PLOT_PX);
    html(out, "<h2>Therapy and other readings</h2>\n");
    const struct slot *oximetry = oximetry_slot_to_show(&days->timeline);
    if (oximetry)
        html(out, "<p id='oximetry'>%s.</p>\n", words_for_dated_oximetry(oximetry).text);
    for (size_t i = 0; i < figures.other_count; i++)
        print_figure(out, &figures.others[i], PHONE_PLOT_PX);
}

void charts_print_use(FILE *out, const struct patient_days *days)
{
    CLEANUP(figures_finish) struct figures figures;
    figures_init(&figures, &days->report);
    print_figure(out, &figures.others[0], PHONE_PLOT_PX);
}

static void print_small(FILE *out, struct chart chart)
{
    chart.height_px = LETTER_HEIGHT_PX;
    print_figure(out, &chart, LETTER_PLOT_PX);
}

static bool is_chart_of(const struct chart *chart, enum signal_id id)
{
    return strcmp(chart->title, signal_catalogue[id].chart.title) == 0;
}

void charts_print_main(FILE *out, const struct patient_days *days)
{
    CLEANUP(figures_finish) struct figures figures;
    figures_init(&figures, &days->report);
    if (figures.rate_count == 0)
        html(out, "<p>No rate was received for these dates.</p>\n");
    for (size_t i = 0; i < figures.rate_count; i++)
        if (figures.rates[i].x.scale != CHART_CLOCK)
            print_small(out, figures.rates[i]);
    for (size_t i = 0; i < figures.other_count; i++)
        if (i == 0 || is_chart_of(&figures.others[i], SIGNAL_SPO2) ||
            is_chart_of(&figures.others[i], SIGNAL_PULSE))
            print_small(out, figures.others[i]);
}

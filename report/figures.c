#include "report/figures.h"

#include <assert.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"

enum {
    RATE_HEIGHT_PX = 104, /* the least that has room for four ticks */
    OTHER_HEIGHT_PX = 80,
    LONGEST_DAY_H = 25,   /* when the clocks go back */
    MAX_DOTTED_DAYS = 62, /* beyond it the dots run together on a phone */
};

/* With less on an axis, an ordinary day's wobble would look like news. */
static const double LEAST_RATE_SPAN_BPM = 6;

struct extent {
    double low, high;
};

static void extent_add(struct extent *extent, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *extent = (struct extent){fmin(extent->low, values[i]), fmax(extent->high, values[i])};
}

/* An axis that holds the extent, and ends on multiples of five. */
static struct chart_axis axis_over(struct extent extent, double least_span)
{
    double margin = fmax(0, least_span - (extent.high - extent.low)) / 2;
    return (struct chart_axis){CHART_WHOLE, fmax(0, 5 * floor((extent.low - margin) / 5)),
                               5 * ceil((extent.high + margin) / 5)};
}

static size_t find_markers(struct chart_marker *markers, const struct timeline *shown,
                           enum slot_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < shown->verdict_count; i++) {
        const struct verdict *verdict = &shown->verdicts[i];
        if (verdict->id.kind == kind &&
            (verdict->event == EPISODE_OPENED || verdict->event == EPISODE_ESCALATED))
            markers[count++] = (struct chart_marker){"Alert raised", verdict->id.day,
                                                     verdict->rate_bpm, CHART_RED};
    }
    for (size_t i = 0; i < shown->action_count; i++)
        if (shown->actions[i].kind == ACTION_REBASELINE)
            markers[count++] = (struct chart_marker){
                "New baseline", civil_local_day(shown->actions[i].time_s, NULL), NAN, CHART_PURPLE};
    return count;
}

/* A limit is drawn only if the scale reaches it, so that it does not flatten the rates. */
static void add_limits(struct chart *chart, struct rate_limits limits)
{
    const double limits_bpm[] = {limits.low_bpm, limits.high_bpm};
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(limits_bpm); i++)
        if (limits_bpm[i] > chart->y.min && limits_bpm[i] <= chart->y.max)
            chart->levels[count++] = (struct chart_level){"Limit", limits_bpm[i], CHART_RED};
}

/* All have one scale, so that they can be compared, and the first has the legend. */
static void add_rate(struct figures *figures, const struct report *report, int kind)
{
    const struct daily *daily = &figures->daily;
    const struct timeline *shown = report->shown;
    bool is_first = figures->rate_count == 0;
    figures->hours[kind] = wording_slot_hours(report->slots, kind);
    figures->markers[kind] =
        memory_new(shown->verdict_count + shown->action_count, sizeof(struct chart_marker));

    struct chart *chart = &figures->rates[figures->rate_count++];
    *chart = daily_chart(daily, slot_titles[kind], figures->hours[kind].text);
    chart->height_px = RATE_HEIGHT_PX;
    struct extent extent = {NAN, NAN};
    for (int series = DAILY_RATE_BPM; series < DAILY_USE_H; series++)
        extent_add(&extent, daily_values(daily, series), daily->days);
    chart->y = axis_over(extent, LEAST_RATE_SPAN_BPM);
    chart->series[0] = daily_series(daily, DAILY_USUAL_LOW_BPM + kind,
                                    is_first ? "Usual range" : NULL, CHART_BAND, CHART_GREY);
    chart->series[0].y_high = daily_values(daily, DAILY_USUAL_HIGH_BPM + kind);
    chart->series[1] =
        daily_series(daily, DAILY_BASELINE_BPM + kind, NULL, CHART_DASHES, CHART_GREY);
    chart->series[2] = daily_series(daily, DAILY_RATE_BPM + kind, NULL, CHART_LINE, CHART_BLUE);
    if (daily->days <= MAX_DOTTED_DAYS)
        chart->series[3] = daily_series(daily, DAILY_RATE_BPM + kind, NULL, CHART_DOTS, CHART_BLUE);
    add_limits(chart, report->limits);
    chart->spans = daily->episodes;
    chart->span_count = daily->episode_count;
    chart->markers = figures->markers[kind];
    chart->marker_count = find_markers(figures->markers[kind], shown, kind);
}

/* The last two days that were measured, if they end in the dates shown or on the day after. */
static void add_last_hours(struct figures *figures, const struct report *report)
{
    const struct timeline *shown = report->shown;
    if (shown->step_count == 0)
        return;
    const struct trace_step *last = &shown->steps[shown->step_count - 1];
    int32_t day = civil_local_day(last->start_s, NULL);
    int64_t slot_s = slot_empty(report->slots, slot_at(report->slots, last->start_s)).start_s;
    int64_t start_s = last->start_s - (last->start_s - slot_s) % HOUR_S - (MAX_HOURS - 1L) * HOUR_S;
    struct span_hours *hours = &figures->last_hours;
    *hours = hours_of_span(shown->steps, shown->step_count, start_s, trace_step_end_s(last));
    if (day < shown->first_day || day > shown->last_day + 1 || isnan(hours->highest_bpm))
        return;

    WRITE(figures->last_hours_caption.text, "two days up to %s", words_for_day(day).text);
    struct chart *chart = &figures->rates[figures->rate_count++];
    *chart = (struct chart){
        "Hour by hour",
        figures->last_hours_caption.text,
        .x = {CHART_CLOCK, (double)start_s, (double)start_s + MAX_HOURS * HOUR_S},
        .y = axis_over((struct extent){hours->lowest_bpm, hours->highest_bpm}, LEAST_RATE_SPAN_BPM),
        .height_px = RATE_HEIGHT_PX,
    };
    chart->series[0] = chart->series[1] =
        (struct chart_series){.count = hours->count,
                              .y = hours->rates_bpm,
                              .x_start = (double)start_s + HOUR_S / 2.0,
                              .x_step = HOUR_S};
    chart->series[1].style = CHART_DOTS;
    add_limits(chart, report->limits);
}

static struct chart *add_other(struct figures *figures, const char *title, const char *unit)
{
    assert(figures->other_count < FIGURES_MAX_OTHERS);
    struct chart *chart = &figures->others[figures->other_count++];
    *chart = daily_chart(&figures->daily, title, unit);
    chart->height_px = OTHER_HEIGHT_PX;
    return chart;
}

/* An empty chart from zero. Its caption has the series' last value, dated unless it is recent. */
static struct chart *add_captioned(struct figures *figures, int series, const char *title,
                                   const char *unit)
{
    const struct daily *daily = &figures->daily;
    struct daily_value last = daily_last(daily, series);
    struct words *caption = &figures->captions[figures->other_count];
    WRITE(caption->text, "latest: %.*f%s%s", last.value < 100, last.value,
          strchr("%/", *unit) ? "" : " ", unit);
    int32_t last_shown = daily->first_day + (int32_t)daily->days - 1;
    if (last.day < last_shown - 1) /* the last date shown may have no value yet */
        WRITE(caption->text, ", on %s", words_for_day(last.day).text);
    struct chart *chart = add_other(figures, title, caption->text);
    chart->y.from_zero = true;
    return chart;
}

/* A chart of one series. NULL if that has no value. */
static struct chart *add_plain(struct figures *figures, int series, const char *title,
                               const char *unit, enum chart_style style)
{
    if (!daily_has(&figures->daily, series))
        return NULL;
    struct chart *chart = add_captioned(figures, series, title, unit);
    chart->series[0] = daily_series(&figures->daily, series, NULL, style, CHART_BLUE);
    return chart;
}

static void add_hours_due(struct chart *chart, const struct daily *daily, int series,
                          const char *label, enum chart_colour colour)
{
    size_t place = 0;
    while (chart->series[place].count > 0)
        place++;
    if (daily_has(daily, series))
        chart->series[place] = daily_series(daily, series, label, CHART_DASHES, colour);
}

/* PAP is prescribed by the night, which midnight would cut in two. */
static void add_use(struct figures *figures)
{
    const struct daily *daily = &figures->daily;
    struct chart *chart = add_plain(figures, DAILY_NIGHT_H, "Use by night", "h", CHART_BARS);
    if (!chart) {
        chart = add_other(figures, "Use", "hours a day");
        chart->y.max = LONGEST_DAY_H;
        chart->series[0] = daily_series(daily, DAILY_USE_H, NULL, CHART_BARS, CHART_BLUE);
        chart->series[1] = daily_series(daily, DAILY_LOW_USE_H, "Low", CHART_BARS, CHART_ORANGE);
        chart->series[2] =
            daily_series(daily, DAILY_PARTIAL_USE_H, "Part of a day", CHART_BARS, CHART_GREY);
    }
    /* Alone, the hours that are due would be read as the hours of use. */
    if (!daily_has(daily, DAILY_NIGHT_H) && !daily_has(daily, DAILY_USE_H) &&
        !daily_has(daily, DAILY_LOW_USE_H) && !daily_has(daily, DAILY_PARTIAL_USE_H))
        return;
    add_hours_due(chart, daily, DAILY_PRESCRIBED_H, "Prescribed", CHART_RED);
    add_hours_due(chart, daily, DAILY_DEFAULT_H, "Default", CHART_GREY);
}

static void add_shades(struct figures *figures, enum signal_id id)
{
    const struct daily *daily = &figures->daily;
    struct chart *use = &figures->others[0];
    for (size_t i = 0; i < daily->days; i++) {
        double day = daily->first_day + (double)i;
        if (!(daily_values(daily, daily_signal(id))[i] > 0))
            continue;
        figures->shades = memory_grow(figures->shades, use->span_count, sizeof *figures->shades);
        figures->shades[use->span_count++] = (struct chart_span){
            signal_catalogue[id].chart.title, day - 0.5, day + 0.5, CHART_ORANGE};
    }
    use->spans = figures->shades;
}

/* The chart with the signal's title, which is added if it is the first to need it. */
static struct chart *chart_for(struct figures *figures, enum signal_id id)
{
    const struct signal *signal = &signal_catalogue[id];
    const char *unit = strcmp(signal->unit, "1") == 0 ? "" : signal->unit;
    for (size_t i = 0; i < figures->other_count; i++)
        if (strcmp(figures->others[i].title, signal->chart.title) == 0)
            return &figures->others[i];
    if (signal->chart.drawing == DRAW_SLOT_LINES)
        return add_other(figures, signal->chart.title, unit);
    return add_captioned(figures, daily_signal(id), signal->chart.title, unit);
}

/* Puts it in the chart's first free place, and fits the axis to all that the chart then has. */
static void add_series(struct chart *chart, const struct signal *signal, struct chart_series series)
{
    size_t place = 0;
    while (place < CHART_MAX_SERIES && chart->series[place].count > 0)
        place++;
    assert(place < CHART_MAX_SERIES);
    chart->series[place] = series;
    struct extent extent = {NAN, NAN};
    for (size_t i = 0; i <= place; i++)
        extent_add(&extent, chart->series[i].y, chart->series[i].count);
    chart->y.from_zero = true;
    if (signal->chart.least_span > 0) {
        chart->y = axis_over(extent, signal->chart.least_span);
        chart->y.max = fmin(chart->y.max, fmax(signal->max, extent.high));
    }
}

static void add_signal(struct figures *figures, enum signal_id id)
{
    static const enum chart_style styles[] = {
        [DRAW_LINE] = CHART_LINE, [DRAW_DOTS] = CHART_DOTS, [DRAW_BARS] = CHART_BARS};
    const struct daily *daily = &figures->daily;
    const struct signal *signal = &signal_catalogue[id];
    enum signal_drawing drawing = signal->chart.drawing;
    if (drawing == DRAW_SHADE) {
        add_shades(figures, id);
    } else if (drawing == DRAW_SLOT_LINES) {
        for (int kind = 0; kind < SLOT_KINDS; kind++)
            add_series(chart_for(figures, id), signal,
                       daily_series(daily, daily_signal(id) + 1 + kind, slot_titles[kind],
                                    CHART_LINE, slot_colours[kind]));
    } else {
        struct chart *chart = chart_for(figures, id);
        add_series(chart, signal,
                   daily_series(daily, daily_signal(id), signal->chart.legend, styles[drawing],
                                chart->series[0].count > 0 ? CHART_GREY : CHART_BLUE));
    }
}

static void add_target(struct chart *chart, const struct prescription *prescription)
{
    const double ends_percent[] = {prescription->spo2_low_percent, prescription->spo2_high_percent};
    for (size_t i = 0; i < COUNT_OF(ends_percent); i++)
        if (ends_percent[i] > 0)
            chart->levels[i] = (struct chart_level){"Target now", ends_percent[i], CHART_RED};
}

void figures_init(struct figures *figures, const struct report *report)
{
    *figures = (struct figures){.daily = daily_of(report)};
    for (int kind = 0; kind < SLOT_KINDS; kind++)
        if (daily_has(&figures->daily, DAILY_RATE_BPM + kind))
            add_rate(figures, report, kind);
    add_last_hours(figures, report);
    add_use(figures);
    add_plain(figures, DAILY_AHI, "AHI", "events an hour", CHART_BARS);
    add_plain(figures, DAILY_LEAK_L_MIN, "Leak, with the vent", "L/min", CHART_LINE);
    for (int id = 0; id < SIGNAL_COUNT; id++)
        if (signal_catalogue[id].chart.title && daily_has(&figures->daily, daily_signal(id)))
            add_signal(figures, id);
    if (daily_has(&figures->daily, daily_signal(SIGNAL_SPO2)))
        add_target(chart_for(figures, SIGNAL_SPO2), &report->prescription);
    add_plain(figures, DAILY_RESISTANCE_PA_S_L, "Airway resistance", "Pa s/L", CHART_DOTS);
    add_plain(figures, DAILY_COMPLIANCE_ML_KPA, "Compliance", "mL/kPa", CHART_DOTS);
}

void figures_finish(struct figures *figures)
{
    daily_finish(&figures->daily);
    free(figures->shades);
    for (int kind = 0; kind < SLOT_KINDS; kind++)
        free(figures->markers[kind]);
}

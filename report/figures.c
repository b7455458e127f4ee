#include "report/figures.h"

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
static const double LEAST_HEART_SPAN_BPM = 20;
static const double LEAST_PURITY_SPAN_PERCENT = 6;

/* One that holds the series from `first` up to `end`, and ends on multiples of five. */
static struct chart_axis axis_over(const struct daily *daily, int first, int end, double least_span)
{
    double low = NAN, high = NAN;
    for (const double *at = daily_values(daily, first); at < daily_values(daily, end); at++) {
        low = fmin(low, *at);
        high = fmax(high, *at);
    }
    double margin = fmax(0, least_span - (high - low)) / 2;
    return (struct chart_axis){CHART_WHOLE, fmax(0, 5 * floor((low - margin) / 5)),
                               5 * ceil((high + margin) / 5)};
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
    chart->y = axis_over(daily, DAILY_RATE_BPM, DAILY_HEART_RATE_BPM, LEAST_RATE_SPAN_BPM);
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

static struct chart *add_other(struct figures *figures, const char *title, const char *unit)
{
    struct chart *chart = &figures->others[figures->other_count++];
    *chart = daily_chart(&figures->daily, title, unit);
    chart->height_px = OTHER_HEIGHT_PX;
    return chart;
}

/* A chart of one series, from zero, with its last value in the caption. NULL if it has none. */
static struct chart *add_plain(struct figures *figures, int series, const char *title,
                               const char *unit, enum chart_style style)
{
    double last = daily_last(&figures->daily, series);
    if (isnan(last))
        return NULL;
    struct words *caption = &figures->captions[figures->other_count];
    WRITE(caption->text, "latest: %.*f%s", last < 100, last, unit);
    struct chart *chart = add_other(figures, title, caption->text);
    chart->y.from_zero = true;
    chart->series[0] = daily_series(&figures->daily, series, NULL, style, CHART_BLUE);
    return chart;
}

/* PAP is prescribed by the night, which midnight would cut in two. */
static void add_use(struct figures *figures, double prescribed_h)
{
    const struct daily *daily = &figures->daily;
    struct chart *chart = add_plain(figures, DAILY_NIGHT_H, "Use by night", " h", CHART_BARS);
    if (!chart) {
        chart = add_other(figures, "Use", "hours a day");
        chart->y.max = LONGEST_DAY_H;
        chart->series[0] = daily_series(daily, DAILY_USE_H, NULL, CHART_BARS, CHART_BLUE);
        chart->series[1] = daily_series(daily, DAILY_LOW_USE_H, "Low", CHART_BARS, CHART_ORANGE);
        chart->series[2] =
            daily_series(daily, DAILY_PARTIAL_USE_H, "Part of a day", CHART_BARS, CHART_GREY);
    }
    if (prescribed_h > 0)
        chart->levels[0] = (struct chart_level){"Prescribed", prescribed_h, CHART_RED};
}

static void add_concentrator(struct figures *figures)
{
    const struct daily *daily = &figures->daily;
    size_t first = figures->other_count;
    struct chart *chart =
        add_plain(figures, DAILY_PURITY_PERCENT, "Oxygen purity", "%", CHART_LINE);
    if (chart) {
        chart->y =
            axis_over(daily, DAILY_PURITY_PERCENT, DAILY_FLOW_L_MIN, LEAST_PURITY_SPAN_PERCENT);
        chart->y.max = fmin(chart->y.max, 100);
        chart->series[1] =
            daily_series(daily, DAILY_LOWEST_PURITY_PERCENT, "Lowest", CHART_DOTS, CHART_GREY);
    }
    add_plain(figures, DAILY_FLOW_L_MIN, "Oxygen flow", " L/min", CHART_LINE);
    if (figures->other_count == first) /* alarms may be all that it tells, and go on the use */
        first = 0;
    figures->others[first].spans = daily->device_alarms;
    figures->others[first].span_count = daily->device_alarm_count;
}

static void add_heart_rate(struct figures *figures)
{
    const struct daily *daily = &figures->daily;
    struct chart *chart = NULL;
    for (int kind = 0; kind < SLOT_KINDS; kind++) {
        if (!daily_has(daily, DAILY_HEART_RATE_BPM + kind))
            continue;
        chart = chart ? chart : add_other(figures, "Heart rate", "/min");
        chart->y = axis_over(daily, DAILY_HEART_RATE_BPM, DAILY_USE_H, LEAST_HEART_SPAN_BPM);
        chart->series[kind] = daily_series(daily, DAILY_HEART_RATE_BPM + kind, slot_titles[kind],
                                           CHART_LINE, slot_colours[kind]);
    }
}

void figures_init(struct figures *figures, const struct report *report)
{
    *figures = (struct figures){.daily = daily_of(report)};
    for (int kind = 0; kind < SLOT_KINDS; kind++)
        if (daily_has(&figures->daily, DAILY_RATE_BPM + kind))
            add_rate(figures, report, kind);
    add_use(figures, report->use->prescribed_h);
    add_plain(figures, DAILY_AHI, "AHI", " events an hour", CHART_BARS);
    add_plain(figures, DAILY_LEAK_L_MIN, "Leak, with the vent", " L/min", CHART_LINE);
    add_concentrator(figures);
    add_heart_rate(figures);
    add_plain(figures, DAILY_RESISTANCE_PA_S_L, "Airway resistance", " Pa s/L", CHART_DOTS);
    add_plain(figures, DAILY_COMPLIANCE_ML_KPA, "Compliance", " mL/kPa", CHART_DOTS);
}

void figures_finish(struct figures *figures)
{
    daily_finish(&figures->daily);
    for (int kind = 0; kind < SLOT_KINDS; kind++)
        free(figures->markers[kind]);
}

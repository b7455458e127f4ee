#include "report/chart/layout.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

/* Anything larger is a gap, so that no difference of two values overflows. */
static const double LARGEST_VALUE = 1e100;
/* Of its room; the rest parts it from its neighbours. */
static const double BAR_FILL = 0.72;

struct range {
    double min, max;
};

static bool is_value(double value)
{
    return fabs(value) <= LARGEST_VALUE;
}

static void include(struct range *range, double value)
{
    if (is_value(value))
        *range = (struct range){fmin(range->min, value), fmax(range->max, value)};
}

static double step_of(const struct chart_series *series)
{
    return series->x_step != 0 ? series->x_step : 1;
}

static double x_of(const struct chart_series *series, size_t i)
{
    return series->x ? series->x[i] : series->x_start + (double)i * step_of(series);
}

static double top_of(const struct chart_series *series, size_t i)
{
    return series->style == CHART_BAND ? series->y_high[i] : series->y[i];
}

static bool is_fixed(const struct chart_axis *axis)
{
    return axis->min < axis->max && is_value(axis->min) && is_value(axis->max);
}

static void include_series(const struct chart *chart, const struct chart_series *series,
                           struct range *x_range, struct range *y_range)
{
    double margin = series->style == CHART_BARS ? step_of(series) / 2 : 0;
    for (size_t i = 0; i < series->count; i++) {
        double x = x_of(series, i);
        if (is_fixed(&chart->x) && !(x >= chart->x.min && x <= chart->x.max))
            continue;
        include(x_range, x - margin);
        include(x_range, x + margin);
        include(y_range, series->y[i]);
        include(y_range, top_of(series, i));
    }
    if (series->style == CHART_BARS && y_range->min <= y_range->max)
        include(y_range, 0);
}

static struct range settle(const struct chart_axis *axis, struct range range)
{
    if (is_fixed(axis))
        return (struct range){axis->min, axis->max};
    if (axis->from_zero || range.min > range.max)
        include(&range, 0);
    return range;
}

/* As many ticks as have room for their text, with two spaces between them. */
static struct axis fit_x(enum chart_scale scale, struct range range, int characters)
{
    for (int room = AXIS_MAX_TICKS;; room--) {
        struct axis axis = axis_new(scale, range.min, range.max, room, false);
        if (axis.tick_count < 2 || room == 2 ||
            (axis.ticks[1].share - axis.ticks[0].share) * characters >= axis.widest + 2)
            return axis;
    }
}

static void add_key(struct layout *layout, const char *label, enum key_shape shape,
                    enum chart_colour colour)
{
    if (!label || !*label || layout->key_count == LEGEND_MAX_KEYS)
        return;
    for (int i = 0; i < layout->key_count; i++)
        if (strcmp(layout->keys[i].label, label) == 0)
            return;
    layout->keys[layout->key_count++] = (struct legend_key){label, shape, colour};
}

enum key_shape layout_shape(enum chart_style style)
{
    static const enum key_shape shapes[] = {
        [CHART_LINE] = KEY_LINE, [CHART_DASHES] = KEY_DASHES, [CHART_DOTS] = KEY_DOT,
        [CHART_BARS] = KEY_BAR,  [CHART_BAND] = KEY_SHADE,
    };
    return shapes[style];
}

static void add_keys(struct layout *layout, const struct chart *chart)
{
    for (size_t i = 0; i < CHART_MAX_SERIES; i++) {
        const struct chart_series *series = &chart->series[i];
        add_key(layout, series->label, layout_shape(series->style), series->colour);
    }
    for (size_t i = 0; i < CHART_MAX_LEVELS; i++)
        if (share_shows(axis_share(&layout->y, chart->levels[i].y)))
            add_key(layout, chart->levels[i].label, KEY_DASHES, chart->levels[i].colour);
    for (size_t i = 0; i < chart->span_count; i++) {
        double from, to;
        if (layout_span(layout, &chart->spans[i], &from, &to))
            add_key(layout, chart->spans[i].label, KEY_SHADE, chart->spans[i].colour);
    }
    for (size_t i = 0; i < chart->marker_count; i++) {
        const struct chart_marker *marker = &chart->markers[i];
        if (share_shows(axis_share(&layout->x, marker->x)))
            add_key(layout, marker->label, isnan(marker->y) ? KEY_RULE : KEY_MARKER,
                    marker->colour);
    }
}

struct layout layout_new(const struct chart *chart, int x_characters, int y_ticks)
{
    struct range x = {INFINITY, -INFINITY}, y = x;
    for (size_t i = 0; i < CHART_MAX_SERIES; i++)
        include_series(chart, &chart->series[i], &x, &y);
    struct layout layout = {.empty = y.min > y.max};
    for (size_t i = 0; i < CHART_MAX_LEVELS; i++)
        if (chart->levels[i].label)
            include(&y, chart->levels[i].y);
    for (size_t i = 0; i < chart->marker_count; i++)
        include(&y, chart->markers[i].y);

    y = settle(&chart->y, y);
    layout.x = fit_x(chart->x.scale, settle(&chart->x, x), x_characters);
    layout.y = axis_new(chart->y.scale, y.min, y.max, y_ticks, !is_fixed(&chart->y));
    /* An axis with nothing on it has no scale to show. */
    if (layout.empty && y.min == y.max)
        layout.y.tick_count = 0;
    if (x.min > x.max && !is_fixed(&chart->x))
        layout.x.tick_count = 0;
    add_keys(&layout, chart);
    return layout;
}

double layout_bar_width(const struct layout *layout, const struct chart_series *series)
{
    return fmin(1, BAR_FILL * fabs(step_of(series)) / (layout->x.max - layout->x.min));
}

bool layout_span(const struct layout *layout, const struct chart_span *span, double *from,
                 double *to)
{
    *from = stats_clamp(axis_share(&layout->x, span->from), 0, 1);
    *to = stats_clamp(axis_share(&layout->x, span->to), 0, 1);
    return *from < *to;
}

/* The next point as a run of its own. False if it is a gap. */
static bool peek(const struct chart_trace *trace, struct chart_run *point)
{
    const struct layout *layout = trace->layout;
    double x = axis_share(&layout->x, x_of(trace->series, trace->next));
    double low = trace->series->y[trace->next];
    double high = top_of(trace->series, trace->next);
    if (!share_shows(x) || !is_value(low) || !is_value(high))
        return false;
    point->x = stats_clamp(x, 0, 1);
    point->first = point->last = point->low = stats_clamp(axis_share(&layout->y, low), 0, 1);
    point->high = stats_clamp(axis_share(&layout->y, high), 0, 1);
    return true;
}

bool trace_next(struct chart_trace *trace, struct chart_run *run)
{
    run->joined = trace->next > 0;
    for (; trace->next < trace->series->count && !peek(trace, run); trace->next++)
        run->joined = false;
    if (trace->next == trace->series->count)
        return false;

    int column = (int)(run->x * trace->columns);
    struct chart_run point;
    while (++trace->next < trace->series->count && peek(trace, &point) &&
           (int)(point.x * trace->columns) == column) {
        run->last = point.last;
        run->low = fmin(run->low, point.low);
        run->high = fmax(run->high, point.high);
    }
    return true;
}

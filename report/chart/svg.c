/*
 * Text is placed by percentages, and the data lies in an inner <svg> that stretches while its
 * strokes do not. So one picture suits a phone and a sheet of paper, with no script.
 */
#include "report/chart/svg.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "base/text.h"

enum {
    DEFAULT_HEIGHT_PX = 160,
    CHARACTER_PX = 7, /* a digit at 12 px */
    TICK_ROOM_PX = 26,
    LINE_PX = 18,
};

/* After Okabe and Ito, whose hues colour-blind readers can tell apart; darkened for print. */
static const char *const colours[] = {
    [CHART_BLUE] = "#0b6bb0", [CHART_ORANGE] = "#d98200", [CHART_GREEN] = "#00875f",
    [CHART_RED] = "#c62f2f",  [CHART_PURPLE] = "#9450a8", [CHART_GREY] = "#6f7b87",
};

static const char *const strokes[] = {
    [KEY_LINE] = "stroke-width=\"1.6\"",
    [KEY_DASHES] = "stroke-width=\"1.3\" stroke-dasharray=\"4 4\"",
    [KEY_DOT] = "stroke-width=\"5\"",
    [KEY_MARKER] = "stroke-width=\"9\"",
    [KEY_RULE] = "stroke-width=\"1.3\" stroke-dasharray=\"1 3\"",
};

static void begin_path(FILE *out, enum key_shape shape, enum chart_colour colour)
{
    if (shape == KEY_BAR || shape == KEY_SHADE)
        fprintf(out, "<path fill=\"%s\" fill-opacity=\"%s\" d=\"", colours[colour],
                shape == KEY_BAR ? ".85" : ".16");
    else
        fprintf(out,
                "<path fill=\"none\" stroke=\"%s\" %s stroke-linecap=\"round\" "
                "stroke-linejoin=\"round\" vector-effect=\"non-scaling-stroke\" d=\"",
                colours[colour], strokes[shape]);
}

static void end_path(FILE *out)
{
    fputs("\"/>\n", out);
}

static void print_point(FILE *out, const struct svg_plot *plot, char command, double x, double y)
{
    fprintf(out, "%c%.1f %.1f", command, x * SVG_PLOT_WIDTH, (1 - y) * plot->height_px);
}

/* A stroke with next to no length: its round caps make a dot that no stretching distorts. */
static void print_dot(FILE *out, const struct svg_plot *plot, double x, double y)
{
    print_point(out, plot, 'M', x, y);
    fputs("h.01", out);
}

static void print_box(FILE *out, const struct svg_plot *plot, double left, double right, double low,
                      double high)
{
    print_point(out, plot, 'M', left, low);
    fprintf(out, "H%.1fV%.1fH%.1fZ", right * SVG_PLOT_WIDTH, (1 - high) * plot->height_px,
            left * SVG_PLOT_WIDTH);
}

static void print_line(FILE *out, const struct svg_plot *plot, struct chart_trace trace)
{
    for (struct chart_run run; trace_next(&trace, &run);) {
        if (run.joined)
            print_point(out, plot, 'L', run.x, run.first);
        else
            print_dot(out, plot, run.x, run.first);
        if (run.low < fmin(run.first, run.last) || run.high > fmax(run.first, run.last))
            fprintf(out, "V%.1fV%.1f", (1 - run.low) * plot->height_px,
                    (1 - run.high) * plot->height_px);
        if (run.low < run.high)
            fprintf(out, "V%.1f", (1 - run.last) * plot->height_px);
    }
}

static void print_dots(FILE *out, const struct svg_plot *plot, struct chart_trace trace)
{
    for (struct chart_run run; trace_next(&trace, &run);) {
        print_dot(out, plot, run.x, run.low);
        if (run.high > run.low)
            print_dot(out, plot, run.x, run.high);
    }
}

static void print_bars(FILE *out, const struct svg_plot *plot, struct chart_trace trace)
{
    double half = fmax(layout_bar_width(&plot->layout, trace.series), 1.0 / SVG_PLOT_WIDTH) / 2;
    double zero = stats_clamp(axis_share(&plot->layout.y, 0), 0, 1);
    /* A bar of zero keeps a pixel, so that it differs from a gap. */
    double least = zero + 1.0 / plot->height_px;
    for (struct chart_run run; trace_next(&trace, &run);)
        print_box(out, plot, fmax(0, run.x - half), fmin(1, run.x + half), fmin(zero, run.low),
                  fmax(least, run.high));
}

/* One quadrilateral per step: within a single path they fill without seams. */
static void print_band(FILE *out, const struct svg_plot *plot, struct chart_trace trace)
{
    struct chart_run before = {0};
    for (struct chart_run run; trace_next(&trace, &run); before = run) {
        if (!run.joined)
            continue;
        print_point(out, plot, 'M', before.x, before.low);
        print_point(out, plot, 'L', run.x, run.low);
        print_point(out, plot, 'L', run.x, run.high);
        print_point(out, plot, 'L', before.x, before.high);
        fputc('Z', out);
    }
}

static void print_series(FILE *out, const struct svg_plot *plot, const struct chart_series *series)
{
    static void (*const printers[])(FILE *, const struct svg_plot *, struct chart_trace) = {
        [CHART_LINE] = print_line, [CHART_DASHES] = print_line, [CHART_DOTS] = print_dots,
        [CHART_BARS] = print_bars, [CHART_BAND] = print_band,
    };
    begin_path(out, layout_shape(series->style), series->colour);
    printers[series->style](out, plot,
                            (struct chart_trace){&plot->layout, series, SVG_PLOT_WIDTH, 0});
    end_path(out);
}

static void print_span(FILE *out, const struct svg_plot *plot, const struct chart_span *span)
{
    double from, to;
    if (!layout_span(&plot->layout, span, &from, &to))
        return;
    begin_path(out, KEY_SHADE, span->colour);
    print_box(out, plot, from, fmax(to, from + 2.0 / SVG_PLOT_WIDTH), 0, 1);
    end_path(out);
}

static void print_level(FILE *out, const struct svg_plot *plot, const struct chart_level *level)
{
    double y = axis_share(&plot->layout.y, level->y);
    if (!level->label || !share_shows(y))
        return;
    begin_path(out, KEY_DASHES, level->colour);
    print_point(out, plot, 'M', 0, y);
    print_point(out, plot, 'L', 1, y);
    end_path(out);
}

static void print_marker(FILE *out, const struct svg_plot *plot, const struct chart_marker *marker)
{
    double x = axis_share(&plot->layout.x, marker->x);
    if (!share_shows(x))
        return;
    begin_path(out, isnan(marker->y) ? KEY_RULE : KEY_MARKER, marker->colour);
    if (isnan(marker->y)) {
        print_point(out, plot, 'M', x, 0);
        print_point(out, plot, 'L', x, 1);
    } else {
        print_dot(out, plot, x, stats_clamp(axis_share(&plot->layout.y, marker->y), 0, 1));
    }
    end_path(out);
}

static void print_axes(FILE *out, const struct svg_plot *plot)
{
    const struct layout *layout = &plot->layout;
    for (const struct tick *tick = layout->y.ticks; tick < layout->y.ticks + layout->y.tick_count;
         tick++) {
        double y = (1 - tick->share) * plot->height_px;
        fprintf(out,
                "<line x2=\"100%%\" y1=\"%.1f\" y2=\"%.1f\" stroke=\"#e2e6ea\"/>"
                "<text x=\"-6\" y=\"%.1f\" text-anchor=\"end\">%s</text>\n",
                y, y, y + 4, tick->text);
    }
    int bottom = plot->height_px;
    fprintf(out, "<line x2=\"100%%\" y1=\"%d\" y2=\"%d\" stroke=\"#9aa4ae\"/>\n", bottom, bottom);
    for (const struct tick *tick = layout->x.ticks; tick < layout->x.ticks + layout->x.tick_count;
         tick++) {
        double x = 100 * tick->share;
        fprintf(out,
                "<line x1=\"%.2f%%\" x2=\"%.2f%%\" y1=\"%d\" y2=\"%d\" stroke=\"#9aa4ae\"/>"
                "<text x=\"%.2f%%\" y=\"%d\">%s</text>\n",
                x, x, bottom, bottom + 4, x, bottom + LINE_PX, tick->text);
    }
    if (plot->chart->x_label) {
        fprintf(out, "<text x=\"50%%\" y=\"%d\">", bottom + 2 * LINE_PX);
        text_print_markup(out, plot->chart->x_label);
        fputs("</text>\n", out);
    }
    if (layout->empty)
        fprintf(out, "<text x=\"50%%\" y=\"%d\">No data</text>\n", bottom / 2 - 4);
}

struct svg_plot svg_plot_new(const struct chart *chart, int narrowest_px)
{
    struct svg_plot plot = {
        .chart = chart,
        .height_px = chart->height_px > 0 ? chart->height_px : DEFAULT_HEIGHT_PX,
        .top_px = LINE_PX / 2,
        .bottom_px = (chart->x_label ? 2 : 1) * LINE_PX + 5,
    };
    plot.layout = layout_new(chart, narrowest_px / CHARACTER_PX, plot.height_px / TICK_ROOM_PX);
    /* Usual ticks all get the same room, so that charts line up below one another. */
    plot.left_px = (int)fmax(4, plot.layout.y.widest) * CHARACTER_PX + 8;
    plot.right_px = (int)fmax(6, plot.layout.x.widest) * CHARACTER_PX / 2;
    return plot;
}

void svg_print_plot(FILE *out, const struct svg_plot *plot)
{
    const struct chart *chart = plot->chart;
    fputs("<g font-size=\"12\" fill=\"" SVG_PALE_INK "\" text-anchor=\"middle\">\n", out);
    print_axes(out, plot);
    fprintf(out,
            "</g>\n<svg width=\"100%%\" height=\"%d\" viewBox=\"0 0 %d %d\" "
            "preserveAspectRatio=\"none\" overflow=\"visible\">\n",
            plot->height_px, SVG_PLOT_WIDTH, plot->height_px);
    for (size_t i = 0; i < chart->span_count; i++)
        print_span(out, plot, &chart->spans[i]);
    for (size_t i = 0; i < CHART_MAX_SERIES; i++)
        if (chart->series[i].count > 0)
            print_series(out, plot, &chart->series[i]);
    for (size_t i = 0; i < CHART_MAX_LEVELS; i++)
        print_level(out, plot, &chart->levels[i]);
    for (size_t i = 0; i < chart->marker_count; i++)
        print_marker(out, plot, &chart->markers[i]);
    fputs("</svg>\n", out);
}

void svg_print_key(FILE *out, const struct legend_key *key)
{
    static const char *const paths[] = {
        [KEY_LINE] = "M1 6h16",     [KEY_DASHES] = "M1 6h16",      [KEY_DOT] = "M9 6h.01",
        [KEY_BAR] = "M5 0h8v12H5Z", [KEY_SHADE] = "M0 0h18v12H0Z", [KEY_MARKER] = "M9 6h.01",
        [KEY_RULE] = "M9 1v10",
    };
    begin_path(out, key->shape, key->colour);
    fputs(paths[key->shape], out);
    end_path(out);
}

int svg_text_width_px(const char *text)
{
    return (int)strlen(text) * CHARACTER_PX;
}

#include "report/chart/canvas.h"

#include <math.h>

#include "base/memory.h"
#include "base/stats.h"

enum {
    DOTS_ACROSS = 2,
    DOTS_UP = 4,
};

struct pen {
    struct canvas *canvas;
    enum key_shape shape;
    enum chart_colour colour;
};

static int dot_x(const struct canvas *canvas, double share)
{
    return (int)lround(stats_clamp(share, 0, 1) * (canvas->columns * DOTS_ACROSS - 1));
}

static int dot_y(const struct canvas *canvas, double share)
{
    return (int)lround(stats_clamp(share, 0, 1) * (canvas->rows * DOTS_UP - 1));
}

int canvas_column(const struct canvas *canvas, double share)
{
    return dot_x(canvas, share) / DOTS_ACROSS;
}

int canvas_row(const struct canvas *canvas, double share)
{
    return dot_y(canvas, share) / DOTS_UP;
}

static struct canvas_cell *take_cell(struct pen pen, int column, int row)
{
    struct canvas_cell *cell = &pen.canvas->cells[row * pen.canvas->columns + column];
    *cell = (struct canvas_cell){pen.shape, pen.colour, true, cell->dots, 0};
    return cell;
}

static void draw_dot(struct pen pen, int x, int y)
{
    static const uint8_t bits[DOTS_ACROSS][DOTS_UP] = {{0x40, 4, 2, 1}, {0x80, 0x20, 0x10, 8}};
    if (pen.shape != KEY_DASHES || x / DOTS_ACROSS % 2 == 0)
        take_cell(pen, x / DOTS_ACROSS, y / DOTS_UP)->dots |= bits[x % DOTS_ACROSS][y % DOTS_UP];
}

static void draw_stroke(struct pen pen, double x0, double y0, double x1, double y1)
{
    int x = dot_x(pen.canvas, x0), y = dot_y(pen.canvas, y0);
    int across = dot_x(pen.canvas, x1) - x, up = dot_y(pen.canvas, y1) - y;
    int steps = (int)fmax(1, fmax(abs(across), abs(up)));
    for (int i = 0; i <= steps; i++)
        draw_dot(pen, x + (int)lround((double)across * i / steps),
                 y + (int)lround((double)up * i / steps));
}

static void draw_box(struct pen pen, double left, double right, double low, double high)
{
    const struct canvas *canvas = pen.canvas;
    for (int row = canvas_row(canvas, low); row <= canvas_row(canvas, high); row++)
        for (int column = canvas_column(canvas, left); column <= canvas_column(canvas, right);
             column++)
            take_cell(pen, column, row)->eighths =
                (uint8_t)stats_clamp(round((high * canvas->rows - row) * 8), 1, 8);
}

/* All bars get the same whole number of cells, or they would look unlike in weight. */
static void draw_bar(struct pen pen, const struct chart_trace *trace, const struct chart_run *run)
{
    int columns = pen.canvas->columns;
    double cells = fmax(1, floor(layout_bar_width(trace->layout, trace->series) * columns));
    double left = (floor(run->x * columns - (cells - 1) / 2) + 0.5) / columns;
    double zero = axis_share(&trace->layout->y, 0);
    draw_box(pen, left, left + (cells - 1) / columns, fmin(zero, run->low), fmax(zero, run->high));
}

static void draw_series(struct canvas *canvas, const struct layout *layout,
                        const struct chart_series *series)
{
    struct pen pen = {canvas, layout_shape(series->style), series->colour};
    struct chart_trace trace = {layout, series, canvas->columns * DOTS_ACROSS, 0};
    struct chart_run before = {0};
    for (struct chart_run run; trace_next(&trace, &run); before = run) {
        if (series->style == CHART_BARS) {
            draw_bar(pen, &trace, &run);
        } else if (series->style == CHART_BAND) {
            draw_box(pen, run.joined ? before.x : run.x, run.x, run.low, run.high);
        } else if (series->style == CHART_DOTS) {
            draw_box(pen, run.x, run.x, run.low, run.low);
            draw_box(pen, run.x, run.x, run.high, run.high);
        } else {
            if (run.joined)
                draw_stroke(pen, before.x, before.last, run.x, run.first);
            draw_stroke(pen, run.x, run.low, run.x, run.high);
        }
    }
}

/* Vertical lines go under the series, and points over them. */
static void draw_markers(struct canvas *canvas, const struct chart *chart,
                         const struct layout *layout, enum key_shape shape)
{
    for (size_t i = 0; i < chart->marker_count; i++) {
        const struct chart_marker *marker = &chart->markers[i];
        double x = axis_share(&layout->x, marker->x), y = axis_share(&layout->y, marker->y);
        bool is_rule = isnan(y);
        if (share_shows(x) && is_rule == (shape == KEY_RULE))
            draw_box((struct pen){canvas, shape, marker->colour}, x, x, is_rule ? 0 : y,
                     is_rule ? 1 : y);
    }
}

struct canvas canvas_draw(const struct chart *chart, const struct layout *layout, int columns,
                          int rows)
{
    struct canvas canvas = {columns, rows, memory_new(columns * rows, sizeof *canvas.cells)};
    for (size_t i = 0; i < chart->span_count; i++) {
        double from, to;
        if (layout_span(layout, &chart->spans[i], &from, &to))
            draw_box((struct pen){&canvas, KEY_SHADE, chart->spans[i].colour}, from, to, 0, 1);
    }
    draw_markers(&canvas, chart, layout, KEY_RULE);
    for (size_t i = 0; i < CHART_MAX_LEVELS; i++) {
        double y = axis_share(&layout->y, chart->levels[i].y);
        if (chart->levels[i].label && share_shows(y))
            draw_stroke((struct pen){&canvas, KEY_DASHES, chart->levels[i].colour}, 0, y, 1, y);
    }
    for (size_t i = 0; i < CHART_MAX_SERIES; i++)
        draw_series(&canvas, layout, &chart->series[i]);
    draw_markers(&canvas, chart, layout, KEY_MARKER);
    return canvas;
}

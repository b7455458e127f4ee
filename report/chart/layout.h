/* What the renderers share: ranges, ticks, the legend, and long series cut down to columns. */
#pragma once

#include "report/chart/chart.h"

enum {
    AXIS_MAX_TICKS = 12,
    LEGEND_MAX_KEYS = 16,
};

struct tick {
    double share; /* of the way along the axis */
    char text[24];
};

struct axis {
    double min, max; /* finite, and min < max */
    struct tick ticks[AXIS_MAX_TICKS];
    int tick_count;
    int widest; /* characters in the longest tick */
};

/* Ticks at round values, as many as `room` allows. With `widen`, the ends move out to ticks. */
struct axis axis_new(enum chart_scale scale, double min, double max, int room, bool widen);

static inline double axis_share(const struct axis *axis, double value)
{
    return (value - axis->min) / (axis->max - axis->min);
}

enum key_shape {
    KEY_LINE,
    KEY_DASHES,
    KEY_DOT,
    KEY_BAR,
    KEY_SHADE,
    KEY_MARKER,
    KEY_RULE,
};

enum key_shape layout_shape(enum chart_style style);

struct legend_key {
    const char *label;
    enum key_shape shape;
    enum chart_colour colour;
};

struct layout {
    struct axis x, y;
    struct legend_key keys[LEGEND_MAX_KEYS];
    int key_count;
    bool empty; /* no series has a value */
};

/* `x_characters` is the room for all the ticks of x, side by side. */
struct layout layout_new(const struct chart *chart, int x_characters, int y_ticks);

/* Consecutive points of a series that share a column. All are shares of an axis, from 0 to 1. */
struct chart_run {
    double x;
    double first, last, low, high;
    bool joined; /* to the run before: no gap lies between them */
};

struct chart_trace {
    const struct layout *layout;
    const struct chart_series *series;
    int columns;
    size_t next;
};

/* Fills in the next run; false after the last. Points beyond x are gaps; y stops at the edge. */
bool trace_next(struct chart_trace *trace, struct chart_run *run);

/* The share of the x axis that one bar fills. */
double layout_bar_width(const struct layout *layout, const struct chart_series *series);

/* Where a span starts and ends, as shares. False if none of it shows. */
bool layout_span(const struct layout *layout, const struct chart_span *span, double *from,
                 double *to);

static inline bool share_shows(double share)
{
    return share >= -1e-9 && share <= 1 + 1e-9;
}

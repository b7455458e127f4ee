/*
 * Charts: one plain description, drawn as HTML, as an SVG file or in a terminal.
 *
 *     struct chart chart = {
 *         .title = "Flow", .unit = "L/s", .x.scale = CHART_ELAPSED,
 *         .series = {{.y = flow, .count = count, .x_step = 1 / rate_hz}},
 *     };
 *
 * Zero is a sensible default for every field. A chart only borrows its texts and numbers. Any text
 * may be NULL, and all are escaped. A value that is not finite is a gap, and is drawn as one.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "base/error.h"

enum {
    CHART_MAX_SERIES = 8,
    CHART_MAX_LEVELS = 4,
};

enum chart_colour {
    CHART_BLUE,
    CHART_ORANGE,
    CHART_GREEN,
    CHART_RED,
    CHART_PURPLE,
    CHART_GREY,
};

enum chart_style {
    CHART_LINE,
    CHART_DASHES,
    CHART_DOTS,
    CHART_BARS, /* from zero, centred on x; `x_step` is the room each has */
    CHART_BAND, /* from y up to y_high */
};

/* Later series are drawn over earlier ones. A long one keeps the extremes of each column. */
struct chart_series {
    const char *label; /* for the legend */
    enum chart_style style;
    enum chart_colour colour;
    size_t count;
    const double *y, *y_high;
    const double *x;        /* or NULL, for x_start + i * x_step */
    double x_start, x_step; /* a step of 0 means 1 */
};

/* A horizontal reference line. One without a label is unused; "" keeps it out of the legend. */
struct chart_level {
    const char *label;
    double y;
    enum chart_colour colour;
};

/* A shaded stretch of x. Spans that share a label share one entry in the legend. */
struct chart_span {
    const char *label;
    double from, to;
    enum chart_colour colour;
};

/* A marked point, or a vertical line when y is NAN. Labels are shared as those of spans are. */
struct chart_marker {
    const char *label;
    double x, y;
    enum chart_colour colour;
};

/* What the values on an axis are, which decides where its ticks fall and how they read. */
enum chart_scale {
    CHART_NUMBER,  /* 0.5 */
    CHART_WHOLE,   /* 3 */
    CHART_ELAPSED, /* seconds: "20 s", "5 min", "2 h" */
    CHART_CLOCK,   /* Unix time, on the local clock: "23:30" */
    CHART_DATE,    /* days, as in base/civil.h: "29 Mar" */
};

struct chart_axis {
    enum chart_scale scale;
    double min, max; /* when they are equal, the axis fits the data */
    bool from_zero;  /* a fitted axis includes zero */
};

struct chart {
    const char *title;
    const char *unit;        /* of y; shown after the title */
    const char *x_label;     /* under the x axis, with its unit: "Volume (L)" */
    const char *description; /* what the chart shows, for a screen reader */
    struct chart_axis x, y;
    int height_px; /* of the plot in HTML and SVG; 0 means 160 */
    struct chart_series series[CHART_MAX_SERIES];
    struct chart_level levels[CHART_MAX_LEVELS];
    const struct chart_span *spans;
    size_t span_count;
    const struct chart_marker *markers;
    size_t marker_count;
};

/* The parts of a chart that are the same in a page and in an SVG file. */
#pragma once

#include "report/chart/layout.h"

enum {
    SVG_PLOT_WIDTH = 800, /* in the plot's own units, which stretch to the width it gets */
    SVG_KEY_WIDTH_PX = 18,
    SVG_KEY_HEIGHT_PX = 12,
};

#define SVG_FONT "system-ui,-apple-system,Segoe UI,Roboto,DejaVu Sans,sans-serif"
#define SVG_INK "#1c2733"
#define SVG_PALE_INK "#55616e"

struct svg_plot {
    const struct chart *chart;
    struct layout layout;
    int height_px;
    int left_px, right_px, top_px, bottom_px; /* the room that its ticks need around it */
};

struct svg_plot svg_plot_new(const struct chart *chart, int narrowest_px);

/* The contents of an <svg> element that is the size of the plot, and lets its ticks overflow. */
void svg_print_plot(FILE *out, const struct svg_plot *plot);

/* A sample of a key's shape, at the origin. */
void svg_print_key(FILE *out, const struct legend_key *key);

/* A generous estimate, at the size of ticks and keys. */
int svg_text_width_px(const char *text);

/* Plots with their titles and legends: as part of a page, as a page, and as an SVG file. */
#pragma once

#include "report/chart/chart.h"

/*
 * A <figure class="chart"> with inline SVG. It needs no style sheet and no script, and fills the
 * width it is given while its text keeps one size.
 */
void chart_print_html(FILE *out, const struct chart *chart);

/* A whole SVG document, with the charts one below the other. */
void chart_print_svg(FILE *out, const char *title, const struct chart *charts, size_t count);

/* For --plot FILE: an SVG document if the name ends in .svg, else an HTML page. */
MUST_CHECK bool chart_save(const char *path, const char *title, const struct chart *charts,
                           size_t count, struct error *error);

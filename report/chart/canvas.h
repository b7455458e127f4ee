/* A plot drawn on character cells, each two dots wide and four high as braille is. */
#pragma once

#include <stdint.h>

#include "report/chart/layout.h"

struct canvas_cell {
    enum key_shape shape; /* of what was drawn last; only if `used` */
    enum chart_colour colour;
    bool used;
    uint8_t dots;    /* of lines and dots, as the bits of a braille character */
    uint8_t eighths; /* how much of it a bar fills */
};

struct canvas {
    int columns, rows;
    struct canvas_cell *cells; /* by rows, from the bottom */
};

/* Release `cells` with free(). */
struct canvas canvas_draw(const struct chart *chart, const struct layout *layout, int columns,
                          int rows);

/* The cell that holds a share of an axis. */
int canvas_column(const struct canvas *canvas, double share);
int canvas_row(const struct canvas *canvas, double share);

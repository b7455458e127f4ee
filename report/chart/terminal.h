/* Charts as text: braille and blocks, or plain ASCII. */
#pragma once

#include "report/chart/chart.h"

/* Where text charts go. The caller may change any field between charts. */
struct chart_terminal {
    FILE *out;
    int columns; /* of the whole chart */
    int rows;    /* of the plot; title, axis and legend add three or four */
    bool is_tty, colour, unicode;
    int lines, rewound; /* of this frame, and of the one that it will overwrite */
};

/* Asks the stream for its width, and the environment for NO_COLOR and the locale. */
struct chart_terminal chart_terminal_open(FILE *out);

void chart_print_terminal(struct chart_terminal *terminal, const struct chart *chart);

/* One line of text that a rewind takes back too. On a tty it is cut to the width. */
void chart_terminal_line(struct chart_terminal *terminal, const char *format, ...)
    PRINTF_LIKE(2, 3);

/* For live views, after each frame: flushes, and on a tty lets the next frame overwrite it. */
void chart_terminal_rewind(struct chart_terminal *terminal);

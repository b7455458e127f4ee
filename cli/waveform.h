/* The last half minute of a live signal, and the breaths of a phase, drawn in a terminal. */
#pragma once

#include "base/block.h"
#include "report/chart/terminal.h"

enum {
    WAVEFORM_SHOWN_S = 30, /* as long as a phase */
    /* More than a terminal resolves. The means also hide the compressor's ripple. */
    WAVEFORM_POINT_HZ = 10,
    WAVEFORM_POINTS = WAVEFORM_SHOWN_S * WAVEFORM_POINT_HZ,
    WAVEFORM_MAX_BREATHS = 256,
};

struct waveform_trace {
    double means[BLOCK_MAX_CHANNELS][WAVEFORM_POINTS]; /* oldest first; NAN in a gap */
    long last_point; /* its number, counted from the first sample */
    int last_count;  /* of the samples in it so far */
};

void waveform_trace_init(struct waveform_trace *trace);
void waveform_trace_add(struct waveform_trace *trace, const struct block *block, size_t channels,
                        double rate_hz);
void waveform_print_trace(struct chart_terminal *terminal, const struct waveform_trace *trace,
                          size_t channel, const char *title);

/* It only borrows its arrays and its unit. */
struct waveform_phase {
    const double *values;
    size_t count; /* at least 1 */
    double rate_hz;
    const char *unit;
    const double *breaths_s;
    size_t breaths;
};

void waveform_print_phase(struct chart_terminal *terminal, const struct waveform_phase *phase);

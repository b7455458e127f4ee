#include "cli/waveform.h"

#include <math.h>
#include <string.h>

void waveform_trace_init(struct waveform_trace *trace)
{
    *trace = (struct waveform_trace){.last_point = -2 * (long)WAVEFORM_POINTS};
}

static void shift(struct waveform_trace *trace)
{
    for (size_t channel = 0; channel < BLOCK_MAX_CHANNELS; channel++) {
        double *means = trace->means[channel];
        memmove(means, means + 1, (WAVEFORM_POINTS - 1) * sizeof *means);
        means[WAVEFORM_POINTS - 1] = NAN;
    }
    trace->last_point++;
    trace->last_count = 0;
}

void waveform_trace_add(struct waveform_trace *trace, const struct block *block, size_t channels,
                        double rate_hz)
{
    for (size_t i = 0; i < block->count; i++) {
        long point = (long)((block->start_s + ((double)i + 0.5) / rate_hz) * WAVEFORM_POINT_HZ);
        if (trace->last_point < point - WAVEFORM_POINTS)
            trace->last_point = point - WAVEFORM_POINTS;
        while (trace->last_point < point)
            shift(trace);
        trace->last_count++;
        for (size_t channel = 0; channel < channels; channel++) {
            double *mean = &trace->means[channel][WAVEFORM_POINTS - 1];
            double sample = block->samples[channel][i];
            *mean = trace->last_count == 1 ? sample : *mean + (sample - *mean) / trace->last_count;
        }
    }
}

void waveform_print_trace(struct chart_terminal *terminal, const struct waveform_trace *trace,
                          size_t channel, const char *title)
{
    double start_s = (double)(trace->last_point - WAVEFORM_POINTS + 1) / WAVEFORM_POINT_HZ;
    chart_print_terminal(
        terminal, &(struct chart){
                      .title = title,
                      .x = {CHART_ELAPSED, fmax(0, start_s), fmax(0, start_s) + WAVEFORM_SHOWN_S},
                      .series = {{.count = WAVEFORM_POINTS,
                                  .y = trace->means[channel],
                                  .x_start = start_s,
                                  .x_step = 1.0 / WAVEFORM_POINT_HZ}},
                  });
}

void waveform_print_phase(struct chart_terminal *terminal, const struct waveform_phase *phase)
{
    struct chart_marker marks[WAVEFORM_MAX_BREATHS];
    size_t marked = 0;
    for (; marked < WAVEFORM_MAX_BREATHS && marked < phase->breaths; marked++) {
        double time_s = phase->breaths_s[marked];
        size_t at = (size_t)fmin(fmax(0, round(time_s * phase->rate_hz)), (double)phase->count - 1);
        marks[marked] = (struct chart_marker){"breath", time_s, phase->values[at], CHART_RED};
    }
    chart_print_terminal(terminal, &(struct chart){
                                       .title = "Last phase, as the breath detector saw it",
                                       .unit = phase->unit,
                                       .x.scale = CHART_ELAPSED,
                                       .series = {{.colour = CHART_GREEN,
                                                   .count = phase->count,
                                                   .y = phase->values,
                                                   .x_step = 1 / phase->rate_hz}},
                                       .markers = marks,
                                       .marker_count = marked,
                                   });
}

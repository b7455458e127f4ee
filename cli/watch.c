/* breathctl watch: the live waveform, and the breaths that the daemon found in it. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/client.h"
#include "cli/live_stream.h"
#include "cli/options.h"
#include "report/chart/chart.h"
#include "report/chart/terminal.h"

enum {
    SHOWN_S = 30,  /* as long as the phase below it */
    POINT_HZ = 10, /* more than a terminal resolves; the means also hide the compressor's ripple */
    POINTS = SHOWN_S * POINT_HZ,
    MAX_BREATHS = 256,
    SCREEN_ROWS = 12, /* for all the plots together, so that a frame fits in 24 lines */
};

struct trace {
    double means[BLOCK_MAX_CHANNELS][POINTS]; /* oldest first; NAN in a gap */
    long last_point;                          /* its number, counted from the first sample */
    int last_count;                           /* of the samples in it so far */
};

static void shift(struct trace *trace)
{
    for (size_t channel = 0; channel < BLOCK_MAX_CHANNELS; channel++) {
        memmove(trace->means[channel], trace->means[channel] + 1, (POINTS - 1) * sizeof(double));
        trace->means[channel][POINTS - 1] = NAN;
    }
    trace->last_point++;
    trace->last_count = 0;
}

static void add_block(struct trace *trace, const struct live_stream *stream)
{
    for (size_t i = 0; i < stream->block.count; i++) {
        long point =
            (long)((stream->block.start_s + ((double)i + 0.5) / stream->rate_hz) * POINT_HZ);
        if (trace->last_point < point - POINTS)
            trace->last_point = point - POINTS;
        while (trace->last_point < point)
            shift(trace);
        trace->last_count++;
        for (size_t channel = 0; channel < stream->channels; channel++) {
            double *mean = &trace->means[channel][POINTS - 1];
            double sample = stream->block.samples[channel][i];
            *mean = trace->last_count == 1 ? sample : *mean + (sample - *mean) / trace->last_count;
        }
    }
}

static void print_verdict(struct chart_terminal *terminal, const struct live_stream *stream)
{
    double rate_bpm = json_get_number(stream->phase, "rate_bpm");
    const char *clipping = stream->block.clipped ? " The sensor is at the end of its range." : "";
    if (!json_is_object(stream->phase))
        chart_terminal_line(terminal, "Waiting for the first phase to end.%s", clipping);
    else if (isnan(rate_bpm))
        chart_terminal_line(terminal, "Last phase: %s, with no rate (%s).%s",
                            json_get_text(stream->phase, "state"),
                            json_get_text(stream->phase, "reason"), clipping);
    else
        chart_terminal_line(terminal, "Last phase: %.1f breaths/min, with quality %.2f.%s",
                            rate_bpm, json_get_number(stream->phase, "quality"), clipping);
}

static void print_phase(struct chart_terminal *terminal, const json_t *waveform)
{
    const json_t *values = json_object_get(waveform, "values");
    const json_t *breaths_s = json_object_get(waveform, "breaths_s");
    double rate_hz = json_get_number(waveform, "rate_hz");
    size_t count = json_array_size(values);
    AUTO(free) double *wave = memory_new(count, sizeof *wave);
    for (size_t i = 0; i < count; i++)
        wave[i] = json_number_value(json_array_get(values, i));
    struct chart_marker marks[MAX_BREATHS];
    size_t marked = 0;
    for (; marked < MAX_BREATHS && marked < json_array_size(breaths_s); marked++) {
        double time_s = json_number_value(json_array_get(breaths_s, marked));
        size_t at = (size_t)fmin(fmax(0, round(time_s * rate_hz)), (double)count - 1);
        marks[marked] = (struct chart_marker){"breath", time_s, wave[at], CHART_RED};
    }
    chart_print_terminal(
        terminal,
        &(struct chart){
            .title = "Last phase, as the breath detector saw it",
            .unit = json_get_text(waveform, "unit"),
            .x.scale = CHART_ELAPSED,
            .series = {{.colour = CHART_GREEN, .count = count, .y = wave, .x_step = 1 / rate_hz}},
            .markers = marks,
            .marker_count = marked,
        });
}

static void print_frame(struct chart_terminal *terminal, const struct live_stream *stream,
                        const struct trace *trace)
{
    const json_t *waveform = json_object_get(stream->phase, "waveform");
    bool has_phase = json_array_size(json_object_get(waveform, "values")) > 0;
    terminal->rows = (int)fmax(3, SCREEN_ROWS / (double)(stream->channels + has_phase));
    print_verdict(terminal, stream);
    double start_s = (double)(trace->last_point - POINTS + 1) / POINT_HZ;
    for (size_t channel = 0; channel < stream->channels; channel++) {
        char title[64] = "Live: ";
        text_append(title, sizeof title, "%s", live_stream_column(stream, channel));
        chart_print_terminal(terminal,
                             &(struct chart){
                                 .title = title,
                                 .x = {CHART_ELAPSED, fmax(0, start_s), fmax(0, start_s) + SHOWN_S},
                                 .series = {{.count = POINTS,
                                             .y = trace->means[channel],
                                             .x_start = start_s,
                                             .x_step = 1.0 / POINT_HZ}},
                             });
    }
    if (has_phase)
        print_phase(terminal, waveform);
}

/* A terminal gets a frame for every block. A pipe gets one for every phase, and one at the end. */
static bool watch(struct live_stream *stream, struct error *error)
{
    struct chart_terminal terminal = chart_terminal_open(stdout);
    struct trace trace = {.last_point = -2 * (long)POINTS};
    enum live_stream_result result;
    while ((result = live_stream_next(stream, error)) < LIVE_END && !ferror(stdout)) {
        if (result == LIVE_BLOCK)
            add_block(&trace, stream);
        if (stream->channels > 0 && (terminal.is_tty || result == LIVE_PHASE)) {
            print_frame(&terminal, stream, &trace);
            chart_terminal_rewind(&terminal);
        }
    }
    if (stream->channels > 0)
        print_frame(&terminal, stream, &trace);
    return result != LIVE_FAILED;
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *path = NULL;
    double duration_s = 0;
    const struct cli_option options[] = {CONFIG_OPTION(&path), DURATION_OPTION(&duration_s), {0}};
    if (!options_parse(&watch_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;
    CLEANUP(live_stream_finish) struct live_stream stream;
    return status_of(live_stream_open(&stream, path, duration_s, error) && watch(&stream, error));
}

const struct command watch_command = {"watch", NULL, "Show the live waveform and the breaths found",
                                      run};

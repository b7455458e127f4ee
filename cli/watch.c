/* breathctl watch: the live waveform, and the breaths that the daemon found in it. */
#include <math.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/client.h"
#include "cli/live_stream.h"
#include "cli/options.h"
#include "cli/waveform.h"

enum {
    SCREEN_ROWS = 12 /* for all the plots together, so that a frame fits in 24 lines */
};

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

static double *numbers_in(const json_t *array)
{
    double *numbers = memory_new(json_array_size(array) + 1, sizeof *numbers);
    for (size_t i = 0; i < json_array_size(array); i++)
        numbers[i] = json_number_value(json_array_get(array, i));
    return numbers;
}

static void print_phase(struct chart_terminal *terminal, const json_t *waveform)
{
    const json_t *values = json_object_get(waveform, "values");
    const json_t *breaths = json_object_get(waveform, "breaths_s");
    AUTO(free) double *wave = numbers_in(values);
    AUTO(free) double *breaths_s = numbers_in(breaths);
    waveform_print_phase(terminal, &(struct waveform_phase){wave, json_array_size(values),
                                                            json_get_number(waveform, "rate_hz"),
                                                            json_get_text(waveform, "unit"),
                                                            breaths_s, json_array_size(breaths)});
}

static void print_frame(struct chart_terminal *terminal, const struct live_stream *stream,
                        const struct waveform_trace *trace)
{
    const json_t *waveform = json_object_get(stream->phase, "waveform");
    bool has_phase = json_array_size(json_object_get(waveform, "values")) > 0;
    terminal->rows = (int)fmax(3, SCREEN_ROWS / (double)(stream->channels + has_phase));
    print_verdict(terminal, stream);
    for (size_t channel = 0; channel < stream->channels; channel++) {
        char title[64] = "Live: ";
        text_append(title, sizeof title, "%s%s", live_stream_column(stream, channel),
                    isnan(trace->means[channel][WAVEFORM_POINTS - 1]) ? ", with no reading now"
                                                                      : "");
        waveform_print_trace(terminal, trace, channel, title);
    }
    if (has_phase)
        print_phase(terminal, waveform);
}

/* A terminal gets a frame for every block. A pipe gets one for every phase, and one at the end. */
static bool watch(struct live_stream *stream, struct error *error)
{
    struct chart_terminal terminal = chart_terminal_open(stdout);
    struct waveform_trace trace;
    waveform_trace_init(&trace);
    enum live_stream_result result;
    while ((result = live_stream_next(stream, error)) < LIVE_END && !ferror(stdout)) {
        if (result == LIVE_BLOCK)
            waveform_trace_add(&trace, &stream->block, stream->channels, stream->rate_hz);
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

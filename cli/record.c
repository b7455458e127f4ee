/*
 * breathctl record: the running daemon's samples as CSV. A gap shows as a jump in time, and a flow
 * that is not known as an empty cell.
 */
#include <math.h>

#include "cli/client.h"
#include "cli/live_stream.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/progress.h"

static void print_header(FILE *out, const struct live_stream *stream)
{
    fputs("time_s", out);
    for (size_t channel = 0; channel < stream->channels; channel++)
        fprintf(out, ",%s", live_stream_column(stream, channel));
    fputc('\n', out);
}

static void print_block(FILE *out, const struct live_stream *stream)
{
    for (size_t i = 0; i < stream->block.count; i++) {
        fprintf(out, "%.5f", stream->block.start_s + (double)i / stream->rate_hz);
        for (size_t channel = 0; channel < stream->channels; channel++) {
            double sample = stream->block.samples[channel][i];
            fputc(',', out);
            if (!isnan(sample))
                fprintf(out, "%.9g", round(sample * 1e5) / 1e5);
        }
        fputc('\n', out);
    }
}

static bool copy(struct live_stream *stream, FILE *out, const char *path, struct error *error)
{
    CLEANUP(progress_clear) struct progress progress = {0};
    enum live_stream_result result = LIVE_END;
    bool begun = false;
    while (fflush(out) == 0 && (result = live_stream_next(stream, error)) < LIVE_END) {
        if (result != LIVE_BLOCK)
            continue;
        if (!begun)
            print_header(out, stream);
        begun = true;
        print_block(out, stream);
        if (out != stdout)
            progress_update(&progress, path,
                            isinf(stream->duration_s) ? NAN : stream->end_s / stream->duration_s);
    }
    return result != LIVE_FAILED || FAIL_AT(error, "%s has the first %.0f s", path, stream->end_s);
}

static enum status run(int argc, char **argv, struct error *error)
{
    const char *config_path = NULL;
    double duration_s = 0;
    const struct cli_option options[] = {
        CONFIG_OPTION(&config_path),
        DURATION_OPTION(&duration_s),
        {0},
    };
    struct operands file = {.min = 1, .max = 1};
    if (!options_parse(&record_command, options, argc, argv, &file, error))
        return STATUS_USAGE;
    CLEANUP(live_stream_finish) struct live_stream stream;
    const char *path = file.words[0];
    FILE *out = live_stream_open(&stream, config_path, duration_s, error)
                    ? output_open(path, false, error)
                    : NULL;
    if (!out)
        return STATUS_FAILED;
    bool copied = copy(&stream, out, path, error);
    if (!output_close(out, path, error) || !copied)
        return STATUS_FAILED;
    fprintf(stderr, "Recorded %.0f s at %g Hz.\n", stream.end_s, stream.rate_hz);
    return STATUS_OK;
}

const struct command record_command = {"record", "FILE", "Save the live samples as CSV", run};

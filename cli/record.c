/* breathctl record: the running daemon's samples as CSV. A gap shows as a jump in time. */
#include <math.h>

#include "cli/client.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/tap.h"

static void print_header(FILE *out, const struct tap *tap)
{
    fputs("time_s", out);
    for (size_t channel = 0; channel < tap->channels; channel++)
        fprintf(out, ",%s", tap_column(tap, channel));
    fputc('\n', out);
}

static void print_block(FILE *out, const struct tap *tap)
{
    for (size_t i = 0; i < tap->block.count; i++) {
        fprintf(out, "%.5f", tap->block.start_s + (double)i / tap->rate_hz);
        for (size_t channel = 0; channel < tap->channels; channel++)
            fprintf(out, ",%.9g", round(tap->block.samples[channel][i] * 1e5) / 1e5);
        fputc('\n', out);
    }
}

static bool copy(struct tap *tap, FILE *out, const char *path, struct error *error)
{
    CLEANUP(progress_clear) struct progress progress = {0};
    enum tap_result result = TAP_END;
    bool begun = false;
    while (fflush(out) == 0 && (result = tap_next(tap, error)) < TAP_END) {
        if (result != TAP_BLOCK)
            continue;
        if (!begun)
            print_header(out, tap);
        begun = true;
        print_block(out, tap);
        if (out != stdout)
            progress_update(&progress, path,
                            isinf(tap->duration_s) ? NAN : tap->end_s / tap->duration_s);
    }
    return result != TAP_FAILED || FAIL_AT(error, "%s has the first %.0f s", path, tap->end_s);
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
    CLEANUP(tap_finish) struct tap tap;
    const char *path = file.words[0];
    FILE *out =
        tap_open(&tap, config_path, duration_s, error) ? output_open(path, false, error) : NULL;
    if (!out)
        return STATUS_FAILED;
    bool copied = copy(&tap, out, path, error);
    if (!output_close(out, path, error) || !copied)
        return STATUS_FAILED;
    fprintf(stderr, "Recorded %.0f s at %g Hz.\n", tap.end_s, tap.rate_hz);
    return STATUS_OK;
}

const struct command record_command = {"record", "FILE", "Save the live samples as CSV", run};

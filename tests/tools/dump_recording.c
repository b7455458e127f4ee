/*
 * Prints the samples that a subcommand would get from each recording, as a line of JSON.
 * Usage: dump_recording FILE... [--OPTION VALUE]..., with the options of cli/input.h.
 */
#include <string.h>

#include "base/text.h"
#include "recording/recording.h"

static const char *const pressure_labels[] = {"mask pressure", "press", NULL};
static const struct channel_role roles[] = {
    {"flow", .unit = "L/s"},
    {"pressure", pressure_labels, "cmH2O", .optional = true},
    {0},
};

static void print_block(const struct block *block)
{
    printf("{\"start_s\": %.6f, \"gap_before\": %d, \"clipped\": %d", block->start_s,
           block->gap_before, block->clipped);
    for (size_t role = 0; roles[role].name; role++) {
        printf(", \"%s\": [", roles[role].name);
        for (size_t i = 0; i < block->count; i++)
            printf("%s%.6g", i ? "," : "", block->samples[role][i]);
        putchar(']');
    }
    putchar('}');
}

static bool dump(const char *path, const struct recording_options *options, struct error *error)
{
    AUTO(recording_close) struct recording *recording = recording_open(path, options, error);
    struct source *source = recording ? recording_select(recording, roles, error) : NULL;
    if (!source)
        return false;
    printf("{\"rate_hz\": %.9g, \"blocks\": [", source->rate_hz);
    static struct block block;
    enum source_result result;
    for (int i = 0; (result = source_read(source, &block, error)) == SOURCE_BLOCK; i++) {
        fputs(i ? ", " : "", stdout);
        print_block(&block);
    }
    puts("]}");
    fputs(recording_info(recording)->assumed, stderr);
    return result == SOURCE_END;
}

int main(int argc, char **argv)
{
    const char *channels[8], *units[8];
    struct recording_options options = {.channels = channels, .units = units};
    int files = 1;
    while (files < argc && argv[files][0] != '-')
        files++;
    for (int i = files; i + 1 < argc && i < files + 16; i += 2) {
        const char *name = argv[i], *value = argv[i + 1];
        if (strcmp(name, "--channel") == 0)
            channels[options.channel_count++] = value;
        else if (strcmp(name, "--unit") == 0)
            units[options.unit_count++] = value;
        else if (strcmp(name, "--time-column") == 0)
            options.time_column = value;
        else if (strcmp(name, "--time-unit") == 0)
            options.time_unit = value;
        else if (strcmp(name, "--date-order") == 0)
            options.date_order = text_choice(value, date_order_names);
        else if (strcmp(name, "--sample-rate") != 0 ||
                 !text_to_number(value, &options.sample_rate_hz))
            return 2;
    }
    int status = 0;
    for (int i = 1; i < files; i++) {
        struct error error;
        if (!dump(argv[i], &options, &error)) {
            fprintf(stderr, "%s\n", error.text);
            status = 1;
        }
    }
    return status;
}

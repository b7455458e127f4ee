/*
 * Prints what a live sensor source gives, a line of JSON for each block.
 * Usage: read_sensor [KEY=VALUE]...   A role=NAME begins a channel, whose own keys follow it.
 */
#include <math.h>
#include <poll.h>
#include <string.h>

#include "base/text.h"
#include "hal/iio/sensor.h"
#include "hal/system_clock.h"
#include "hal/worker.h"

struct read_options {
    struct sensor_settings settings;
    enum sensor_role roles[BLOCK_MAX_CHANNELS];
    size_t count;
    double seconds, latency_s, stall_s;
};

static void set_channel(struct channel_settings *channel, const char *key, const char *value)
{
    if (strcmp(key, "device") == 0)
        text_copy(channel->device, sizeof channel->device, value);
    else if (strcmp(key, "channel") == 0)
        text_copy(channel->channel, sizeof channel->channel, value);
    else if (strcmp(key, "unit") == 0)
        text_copy(channel->unit, sizeof channel->unit, value);
    else if (strcmp(key, "gain") == 0)
        channel->gain = strtod(value, NULL);
    else if (strcmp(key, "offset") == 0)
        channel->offset = strtod(value, NULL);
    else if (strcmp(key, "invert") == 0)
        channel->invert = true;
    else
        abort();
}

static void set(struct read_options *wanted, const char *key, const char *value)
{
    struct sensor_settings *settings = &wanted->settings;
    if (strcmp(key, "role") == 0)
        wanted->roles[wanted->count++] = text_choice(value, sensor_role_names);
    else if (strcmp(key, "seconds") == 0)
        wanted->seconds = strtod(value, NULL);
    else if (strcmp(key, "latency_s") == 0)
        wanted->latency_s = strtod(value, NULL);
    else if (strcmp(key, "stall_s") == 0)
        wanted->stall_s = strtod(value, NULL);
    else if (strcmp(key, "rate_hz") == 0)
        settings->rate_hz = strtod(value, NULL);
    else if (strcmp(key, "mode") == 0)
        settings->mode = text_choice(value, sensor_mode_names);
    else if (strcmp(key, "filtered") == 0)
        settings->filtered = strcmp(value, "1") == 0;
    else if (strcmp(key, "reference_mv") == 0)
        settings->reference_mv = strtod(value, NULL);
    else if (strcmp(key, "host") == 0)
        text_copy(settings->host, sizeof settings->host, value);
    else if (strcmp(key, "trigger") == 0)
        text_copy(settings->trigger, sizeof settings->trigger, value);
    else
        set_channel(&settings->channels[wanted->roles[wanted->count - 1]], key, value);
}

static void print_block(struct source *source, const struct block *block)
{
    printf("{\"how\": \"%s\", \"origin_s\": %.6f, \"now_s\": %.6f, \"start_s\": %.6f, "
           "\"gap\": %d, \"clipped\": %d, \"samples\": [",
           sensor_description(source), source->origin_s, system_steady_s(), block->start_s,
           block->gap_before, block->clipped);
    for (size_t c = 0; c < source->channels; c++) {
        for (size_t i = 0; i < block->count; i++)
            printf(isnan(block->samples[c][i]) ? "%snull" : "%s%.7g",
                   i   ? ","
                   : c ? ",["
                       : "[",
                   block->samples[c][i]);
        putchar(']');
    }
    puts("]}");
    fflush(stdout);
}

static bool print_blocks(struct source *source, double seconds, struct error *error)
{
    static struct block block;
    while (block.start_s + block.count / source->rate_hz < seconds) {
        enum source_result result = source_read(source, &block, error);
        if (result == SOURCE_FAILED)
            return false;
        if (result == SOURCE_BLOCK)
            print_block(source, &block);
        else
            poll(&(struct pollfd){.fd = source->fd, .events = POLLIN}, 1, -1);
    }
    return true;
}

int main(int argc, char **argv)
{
    struct read_options wanted = {.settings = sensor_defaults(), .seconds = 1, .latency_s = 1};
    for (int i = 1; i < argc; i++) {
        const char *key = strsep(&argv[i], "=");
        set(&wanted, key, argv[i]);
    }

    struct error error;
    AUTO(source_close)
    struct source *source =
        sensor_open(&wanted.settings, wanted.roles, wanted.count, wanted.latency_s, &error);
    usleep((useconds_t)(wanted.stall_s * 1e6));
    if (source && print_blocks(source, wanted.seconds, &error))
        return EXIT_SUCCESS;
    fprintf(stderr, "%s\n", error.text);
    return EXIT_FAILURE;
}

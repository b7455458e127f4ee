/* breathctl sensors: the IIO channels that there are, and the config lines to use one. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/settings/sensor.h"
#include "cli/options.h"
#include "cli/table.h"
#include "hal/iio/survey.h"

/* A sensor that is polled should be idle half of the time, or any delay loses a sample. */
static const double MOST_BUSY_SHARE = 0.5;

static const struct column columns[] = {
    {"id", .width = -12},      {"device", .width = -14}, {"driver", .width = -14},
    {"channel", .width = -17}, {"mode", .width = -8},    {"reading", .decimals = 2, .width = 10},
    {"unit", .width = -4},     {"state", .width = -1},   {0},
};

static const char *state_of(const struct surveyed_channel *channel)
{
    return channel->in_use ? "in_use" : isnan(channel->reading) ? "unreadable" : "ready";
}

static void print_table(const struct survey *survey, enum format format)
{
    struct table table;
    table_init(&table, format, columns);
    for (size_t i = 0; i < survey->count; i++) {
        const struct surveyed_channel *channel = &survey->channels[i];
        table_text(&table, channel->id);
        table_text(&table, channel->device);
        table_text(&table, channel->name);
        table_text(&table, channel->channel);
        table_text(&table, sensor_mode_names[channel->buffered ? SENSOR_BUFFERED : SENSOR_POLLED]);
        table_number(&table, channel->reading);
        table_text(&table, channel->unit);
        table_text(&table, state_of(channel));
    }
    table_finish(&table);
}

/* Of an ADC's channels the single-ended ones come first: voltage0, not voltage0-voltage1. */
static int merit(const struct surveyed_channel *channel)
{
    if (!channel->unit)
        return 0;
    return strcmp(channel->unit, "Pa") == 0 ? 3 : strchr(channel->channel, '-') ? 1 : 2;
}

static const struct surveyed_channel *likeliest(const struct survey *survey)
{
    const struct surveyed_channel *best = NULL;
    for (size_t i = 0; i < survey->count; i++)
        if (merit(&survey->channels[i]) > (best ? merit(best) : 0))
            best = &survey->channels[i];
    return best;
}

static void print_key(const char *key, const char *text)
{
    printf("  %s: \"", key);
    for (; *text; text++)
        printf(strchr("\"\\", *text) ? "\\%c" : "%c", *text);
    puts("\"");
}

static void print_config(const struct surveyed_channel *channel, const char *host)
{
    puts("\nTo use one, put lines like these in /etc/breathd/breathd.yaml:\n\nsensor:");
    if (host[0])
        print_key("host", host);
    print_key("device", channel->device);
    print_key("channel", channel->channel);
    if (strcmp(channel->unit, "mV") == 0)
        puts("  gain: 1 # change it to the Pa per mV of the sensor's data sheet");
    double most_hz = MOST_BUSY_SHARE / channel->read_s;
    if (most_hz < sensor_defaults().rate_hz)
        printf("  rate_hz: %.0f # a reading takes %.0f ms\n", fmax(10, floor(most_hz)),
               channel->read_s * 1000);
}

static enum status run(int argc, char **argv, struct error *error)
{
    int format = FORMAT_TEXT;
    const char *host = "";
    const struct cli_option options[] = {
        {"host", "HOST[:PORT]", "ask iiod on that machine instead", .text = &host},
        FORMAT_OPTION(&format),
        {0},
    };
    if (!options_parse(&sensors_command, options, argc, argv, NULL, error))
        return STATUS_USAGE;

    AUTO(free) struct survey *survey = memory_new(1, sizeof *survey);
    if (!survey_take(survey, host, error))
        return STATUS_FAILED;
    if (survey->count == 0 && format == FORMAT_TEXT)
        return status_of(FAIL(error, "there is no IIO device; check the sensor's wiring and its "
                                     "overlay, then look for its driver in journalctl -k"));
    print_table(survey, format);
    const struct surveyed_channel *channel = likeliest(survey);
    if (channel && format == FORMAT_TEXT)
        print_config(channel, host);
    return STATUS_OK;
}

const struct command sensors_command = {
    .name = "sensors",
    .arguments = "",
    .summary = "List the sensors, with the config lines to use one",
    .run = run,
};

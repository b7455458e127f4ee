/* breathctl sensors: the IIO channels that there are, and the config lines to use one. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/settings/sensor.h"
#include "cli/options.h"
#include "cli/table.h"
#include "hal/iio/survey.h"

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

static void print_key(const char *key, const char *text)
{
    printf("  %s: \"", key);
    for (; *text; text++)
        printf(strchr("\"\\", *text) ? "\\%c" : "%c", *text);
    puts("\"");
}

static void print_config(const struct surveyed_channel *channel, const char *host)
{
    puts("\nsudo breathctl setup puts one in the config, and checks it. To do without that,\n"
         "paste these lines at the end of /etc/breathd/breathd.yaml:\n\nsensor:");
    if (host[0])
        print_key("host", host);
    print_key("device", channel->device);
    print_key("channel", channel->channel);
    if (strcmp(channel->unit, "mV") == 0)
        puts("  gain: 1 # change it to the Pa per mV of the sensor's data sheet");
    if (survey_is_live_voltage(channel))
        printf("  offset: %.0f # its reading now\n", channel->reading);
    if (!isnan(survey_slow_rate_hz(channel)))
        printf("  rate_hz: %.0f # a reading takes %.0f ms\n", survey_slow_rate_hz(channel),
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
    const struct surveyed_channel *channel = survey_likeliest(survey);
    if (channel && format == FORMAT_TEXT)
        print_config(channel, host);
    return STATUS_OK;
}

const struct command sensors_command = {
    .name = "sensors",
    .summary = "List the sensors, with the config lines to use one",
    .run = run,
};

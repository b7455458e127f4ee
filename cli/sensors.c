/* breathctl sensors: the IIO channels that there are, and the config lines to use one. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/settings/sensor.h"
#include "base/text.h"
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

static void print_key(const char *indent, const char *key, const char *text)
{
    printf("%s%s: \"", indent, key);
    for (; *text; text++)
        printf(strchr("\"\\", *text) ? "\\%c" : "%c", *text);
    puts("\"");
}

static void print_doubt(const struct survey *survey, const struct surveyed_channel *chosen)
{
    size_t others = 0;
    for (size_t i = 0; i < survey->count; i++)
        others += &survey->channels[i] != chosen && survey_are_alike(&survey->channels[i], chosen);
    if (others > 0)
        printf("\nThe readings do not show which is the pressure sensor: %zu more look%s like\n"
               "%s %s. Go by the wiring, or switch the machine off and look again.\n",
               others, others == 1 ? "s" : "", chosen->device, chosen->channel);
}

/* Nothing shows that a second ADC has a flow sensor on it, so these lines are comments. */
static void print_flow_config(const struct surveyed_channel *channel)
{
    puts("  # With a flow sensor at the machine's outlet, add:\n  #channels:\n  #  oxygen_flow:");
    print_key("  #    ", "device", channel->device);
    print_key("  #    ", "channel", channel->channel);
    puts("  #    curve: # change it to the mV at the ADC for each flow of the data sheet\n"
         "  #      - {reading: 600, l_min: 0}\n"
         "  #      - {reading: 3000, l_min: 10}");
}

static void print_config(const struct surveyed_channel *channel, const char *host)
{
    puts("\nsudo breathctl setup puts one in the config, and checks it. To do without that,\n"
         "paste these lines at the end of /etc/breathd/breathd.yaml:\n\nsensor:");
    if (host[0])
        print_key("  ", "host", host);
    print_key("  ", "device", channel->device);
    print_key("  ", "channel", channel->channel);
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

    struct sensor_settings settings = sensor_defaults();
    if (!text_copy(settings.host, sizeof settings.host, host))
        return USAGE(error, "--host may have %zu bytes", sizeof settings.host - 1);
    AUTO(free) struct survey *survey = memory_new(1, sizeof *survey);
    if (!survey_take(survey, &settings, error))
        return STATUS_FAILED;
    if (survey->count == 0 && format == FORMAT_TEXT)
        return status_of(FAIL(error, "there is no IIO device; check the sensor's wiring and its "
                                     "overlay, then look for its driver in journalctl -k"));
    print_table(survey, format);
    const struct surveyed_channel *channel = survey_likeliest(survey);
    if (!channel || format != FORMAT_TEXT)
        return STATUS_OK;
    print_doubt(survey, channel);
    print_config(channel, host);
    const struct surveyed_channel *flow = survey_likeliest_flow(survey, channel);
    if (flow)
        print_flow_config(flow);
    return STATUS_OK;
}

const struct command sensors_command = {
    .name = "sensors",
    .summary = "List the sensors, with the config lines to use one",
    .run = run,
};

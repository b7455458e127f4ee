#include "hal/iio/survey.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>

#include "base/text.h"
#include "hal/iio/feed.h"
#include "hal/iio/sysfs.h"
#include "hal/system_clock.h"

/* The quickest of a few is the device's own time, not the scheduler's. */
enum {
    TIMED_READS = 3
};

/* A sensor that is polled should be idle half of the time, or any delay loses a sample. */
static const double MOST_BUSY_SHARE = 0.5;

/* Where most sensors rest: at half of a 3.3 V supply. An open input floats near 0.6 V. */
static const double USUAL_REST_MV = 1650;

static bool names_one_device(const struct bus *bus, const char *text)
{
    size_t count = 0;
    for (size_t i = 0; i < bus->count; i++)
        count += input_device_is(&bus->devices[i], text);
    return text[0] && count == 1;
}

/* The number in an id goes by the order in which drivers happen to load, so it comes last. */
static const char *steadiest_name(const struct bus *bus, const struct bus_device *device)
{
    return names_one_device(bus, device->label)  ? device->label
           : names_one_device(bus, device->name) ? device->name
                                                 : device->id;
}

static void try_reading(struct surveyed_channel *found, const struct device_input *input)
{
    for (int i = 0; input->attribute && i < TIMED_READS; i++) {
        double count, start_s = system_steady_s();
        int result = bus_read_number(input->device, input->channel, input->attribute, &count);
        found->in_use = result == -EBUSY;
        if (result < 0)
            return;
        bool clipped = false;
        found->read_s = fmin(found->read_s, system_steady_s() - start_s);
        found->reading = input_convert(input, count, &clipped);
    }
}

static void copy_printable(char *to, size_t size, const char *from)
{
    text_copy(to, size, from);
    text_make_printable(to);
}

static void add_device(struct survey *survey, const struct bus *bus, struct bus_device *device)
{
    bool claimed = !device->remote && sysfs_is_claimed(device);
    for (size_t i = 0; i < device->count && survey->count < SURVEY_MAX_CHANNELS; i++) {
        const struct bus_channel *channel = &device->channels[i];
        struct device_input input;
        struct error ignored;
        bool scaled = input_init(&input, device, channel, "", &ignored);
        if (!input.attribute && !input.unit)
            continue;

        struct surveyed_channel *found = &survey->channels[survey->count++];
        *found = (struct surveyed_channel){.unit = input.unit,
                                           .buffered = input.bufferable,
                                           .in_use = claimed,
                                           .reading = NAN,
                                           .read_s = NAN};
        copy_printable(found->id, sizeof found->id, device->id);
        copy_printable(found->name, sizeof found->name, device->name);
        copy_printable(found->device, sizeof found->device, steadiest_name(bus, device));
        copy_printable(found->channel, sizeof found->channel, channel->id);
        if (scaled && !claimed)
            try_reading(found, &input);
    }
}

bool survey_take(struct survey *survey, const char *host, struct error *error)
{
    if (host[0])
        signal(SIGPIPE, SIG_IGN); /* libiio lets a server that dies raise it */
    CLEANUP(bus_close) struct bus bus = {0};
    if (!bus_open(&bus, host, FEED_SILENT_S, error))
        return false;
    survey->count = 0;
    for (size_t i = 0; i < bus.count; i++)
        add_device(survey, &bus, &bus.devices[i]);
    return true;
}

static bool is_single_ended(const struct surveyed_channel *channel)
{
    return channel->unit && strcmp(channel->unit, "mV") == 0 && !strchr(channel->channel, '-');
}

bool survey_is_live_voltage(const struct surveyed_channel *channel)
{
    return is_single_ended(channel) && channel->reading > SENSOR_DEAD_MV &&
           channel->reading < sensor_rail_mv(USUAL_REST_MV);
}

static double merit(const struct surveyed_channel *channel)
{
    if (!channel->unit)
        return 0;
    if (strcmp(channel->unit, "Pa") == 0)
        return 5;
    if (survey_is_live_voltage(channel))
        return 4 - fabs(channel->reading / USUAL_REST_MV - 1);
    return is_single_ended(channel) ? 2 : 1;
}

const struct surveyed_channel *survey_likeliest(const struct survey *survey)
{
    const struct surveyed_channel *best = NULL;
    for (size_t i = 0; i < survey->count; i++)
        if (merit(&survey->channels[i]) > (best ? merit(best) : 0))
            best = &survey->channels[i];
    return best;
}

double survey_slow_rate_hz(const struct surveyed_channel *channel)
{
    double most_hz = MOST_BUSY_SHARE / channel->read_s;
    return most_hz < sensor_defaults().rate_hz ? fmax(10, floor(most_hz)) : NAN;
}

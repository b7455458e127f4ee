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

/* Most sensors rest at half of a 3.3 V or a 5 V supply. */
static const double USUAL_REST_MV = 1650, HIGH_REST_MV = 2500, REST_ERROR_SHARE = 0.15;
/* An input with no wire on it floats between these. */
static const double LEAST_OPEN_MV = 450, MOST_OPEN_MV = 750;

/* How well a channel fits the pressure sensor. A reading moves, so it gives only a rough class. */
enum merit {
    MERIT_NONE,
    MERIT_DIFFERENCE,
    MERIT_DEAD,
    MERIT_OPEN,
    MERIT_DRIVEN,
    MERIT_AT_REST,
    MERIT_PRESSURE,
};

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

static void add_device(struct survey *survey, const struct bus *bus, struct bus_device *device,
                       double reference_mv)
{
    bool claimed = !device->remote && sysfs_is_claimed(device);
    for (size_t i = 0; i < device->count && survey->count < SURVEY_MAX_CHANNELS; i++) {
        const struct bus_channel *channel = &device->channels[i];
        struct device_input input;
        struct error ignored;
        bool scaled = input_init(&input, device, channel, "", reference_mv, &ignored);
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
        copy_printable(found->device, sizeof found->device, input_device_name(bus, device));
        copy_printable(found->address, sizeof found->address, device->address);
        copy_printable(found->channel, sizeof found->channel, channel->id);
        if (scaled && !claimed)
            try_reading(found, &input);
    }
}

bool survey_take(struct survey *survey, const struct sensor_settings *settings, struct error *error)
{
    const char *host = settings->host;
    if (host[0])
        signal(SIGPIPE, SIG_IGN); /* libiio lets a server that dies raise it */
    CLEANUP(bus_close) struct bus bus = {0};
    if (!bus_open(&bus, host, FEED_SILENT_S, error))
        return false;
    survey->count = 0;
    for (size_t i = 0; i < bus.count; i++)
        add_device(survey, &bus, &bus.devices[i], settings->reference_mv);
    return true;
}

bool survey_is_named(const struct surveyed_channel *found, const char *device, const char *channel)
{
    const char *const names[] = {found->device, found->name, found->id, found->address, "", NULL};
    return text_choice(device, names) >= 0 &&
           (!channel[0] || strcasecmp(channel, found->channel) == 0);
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

static enum merit merit(const struct surveyed_channel *channel)
{
    double mv = channel->reading;
    if (!channel->unit)
        return MERIT_NONE;
    if (strcmp(channel->unit, "Pa") == 0)
        return MERIT_PRESSURE;
    if (!survey_is_live_voltage(channel))
        return is_single_ended(channel) ? MERIT_DEAD : MERIT_DIFFERENCE;
    if (fmin(fabs(mv / USUAL_REST_MV - 1), fabs(mv / HIGH_REST_MV - 1)) < REST_ERROR_SHARE)
        return MERIT_AT_REST;
    return mv > LEAST_OPEN_MV && mv < MOST_OPEN_MV ? MERIT_OPEN : MERIT_DRIVEN;
}

static bool is_likelier(const struct surveyed_channel *channel, const struct surveyed_channel *best)
{
    if (!best || merit(channel) != merit(best))
        return merit(channel) > (best ? merit(best) : MERIT_NONE);
    return strcmp(channel->address, best->address) < 0;
}

const struct surveyed_channel *survey_likeliest(const struct survey *survey)
{
    const struct surveyed_channel *best = NULL;
    for (size_t i = 0; i < survey->count; i++)
        if (is_likelier(&survey->channels[i], best))
            best = &survey->channels[i];
    return best;
}

bool survey_are_alike(const struct surveyed_channel *a, const struct surveyed_channel *b)
{
    return merit(a) == merit(b);
}

const struct surveyed_channel *survey_likeliest_flow(const struct survey *survey,
                                                     const struct surveyed_channel *pressure)
{
    const struct surveyed_channel *best = NULL;
    for (size_t i = 0; i < survey->count; i++) {
        const struct surveyed_channel *channel = &survey->channels[i];
        /* With no flow it may rest at 0 V, or where an open input floats. */
        if (is_single_ended(channel) && strcmp(channel->id, pressure->id) != 0 &&
            (!best || (merit(best) <= MERIT_OPEN && merit(channel) > MERIT_OPEN)))
            best = channel;
    }
    return best;
}

double survey_slow_rate_hz(const struct surveyed_channel *channel)
{
    double most_hz = MOST_BUSY_SHARE / channel->read_s;
    return most_hz < sensor_defaults().rate_hz ? fmax(10, floor(most_hz)) : NAN;
}

#include "hal/iio/input.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/stats.h"
#include "base/text.h"
#include "base/units.h"

/* Where a driver departs from the IIO ABI, or does not tell its range. */
static const struct quirk {
    const char *name; /* how the device's name begins */
    const char *unit; /* of pressure; the ABI says kPa */
    int bits;
    bool is_signed, lacks_sign, offset_is_scaled, buffers_alone, unipolar, can_freeze;
} quirks[] = {
    {"sdp500", .unit = "Pa", .bits = 16, .is_signed = true, .lacks_sign = true},
    {"dlhl60", .offset_is_scaled = true},
    {"abp2030pa", .unit = "Pa"},
    {"ads1015", .buffers_alone = true, .unipolar = true, .can_freeze = true},
    {"ads1115", .buffers_alone = true, .unipolar = true, .can_freeze = true},
    {"mcp300", .bits = 10, .unipolar = true},
    {"mcp320", .bits = 12, .unipolar = true},
    {"mcp3301", .bits = 13, .is_signed = true},
    {.name = ""},
};

static bool begins(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const struct quirk *quirk_of(const struct bus_device *device)
{
    const struct quirk *quirk = quirks;
    while (!begins(device->name, quirk->name))
        quirk++;
    return quirk;
}

static const char *unit_of(const struct bus_channel *channel)
{
    return begins(channel->id, "pressure") ? "Pa" : begins(channel->id, "voltage") ? "mV" : NULL;
}

static void set_range(struct device_input *input, const struct quirk *quirk)
{
    const struct bus_channel *channel = input->channel;
    int bits = channel->scannable ? channel->bits : quirk->bits;
    bool is_signed = channel->scannable ? channel->is_signed : quirk->is_signed;
    double span = ldexp(1, bits);
    input->lowest = bits == 0 ? -INFINITY : is_signed ? -span / 2 : 0;
    input->highest = bits == 0 ? INFINITY : input->lowest + span - 1;
    input->wrap = quirk->lacks_sign ? span / 2 : 0;
}

/* Leaves the number alone where the driver has no such attribute. */
static bool read_optional(const struct device_input *input, const char *attribute, double *number,
                          struct error *error)
{
    if (!bus_channel_has(input->channel, attribute))
        return true;
    int result = bus_read_number(input->device, input->channel, attribute, number);
    return result == 0 || FAIL(error, "%s %s: cannot read its %s: %s", input->device->name,
                               input->channel->id, attribute, strerror(-result));
}

static bool set_scale(struct device_input *input, const struct quirk *quirk, struct error *error)
{
    double offset = 0;
    if (!read_optional(input, "scale", &input->slope, error) ||
        !read_optional(input, "offset", &offset, error))
        return false;
    input->intercept = quirk->offset_is_scaled ? offset : offset * input->slope;
    set_range(input, quirk);
    return true;
}

static void multiply(struct device_input *input, double factor)
{
    input->slope *= factor;
    input->intercept *= factor;
}

bool input_init(struct device_input *input, struct bus_device *device,
                const struct bus_channel *channel, const char *driver_unit, struct error *error)
{
    const struct quirk *quirk = quirk_of(device);
    bool raw = bus_channel_has(channel, "raw");
    bool processed = !raw && bus_channel_has(channel, "input");
    *input = (struct device_input){
        .device = device,
        .channel = channel,
        .attribute = raw         ? "raw"
                     : processed ? "input"
                                 : NULL,
        .unit = unit_of(channel),
        .bufferable = channel->scannable && !processed,
        .buffers_alone = quirk->buffers_alone,
        .can_freeze = quirk->can_freeze,
        .lowest = -INFINITY,
        .highest = INFINITY,
        .slope = 1,
    };
    if (!processed && !set_scale(input, quirk, error))
        return false;

    bool pressure = begins(channel->id, "pressure");
    if (!pressure && driver_unit[0])
        return FAIL(error, "%s %s is not a pressure channel; remove its unit, and set its gain",
                    device->name, channel->id);
    const char *unit = driver_unit[0] ? driver_unit : quirk->unit ? quirk->unit : "kPa";
    double factor = 1;
    if (pressure && !unit_factor(unit, "Pa", &factor)) {
        char units[128];
        unit_list(units, sizeof units, QUANTITY_PRESSURE);
        return FAIL(error, "'%s' is not a unit of pressure; use one of %s", unit, units);
    }
    multiply(input, factor);
    return true;
}

bool input_device_is(const struct bus_device *device, const char *text)
{
    return !device->is_trigger &&
           (strcasecmp(text, device->id) == 0 || strcasecmp(text, device->name) == 0 ||
            strcasecmp(text, device->label) == 0);
}

static struct bus_device *find_device(const struct bus *bus, const char *name, struct error *error)
{
    struct bus_device *found = NULL;
    char matches[256] = "", others[256] = "";
    size_t count = 0;
    for (struct bus_device *device = bus->devices; device < bus->devices + bus->count; device++) {
        if (input_device_is(device, name)) {
            text_append(matches, sizeof matches, "%s%s", count++ ? ", " : "", device->id);
            found = device;
        } else if (!device->is_trigger) {
            text_append(others, sizeof others, "%s%s", others[0] ? ", " : "", device->name);
        }
    }
    if (count > 1)
        error_set(error, "several IIO devices are called %s; name one of %s", name, matches);
    if (count == 0)
        error_set(error,
                  "there is no IIO device %s (found: %s); check its wiring and its overlay, "
                  "and see breathctl sensors",
                  name, others[0] ? others : "none");
    return count == 1 ? found : NULL;
}

static const struct bus_channel *find_channel(const struct bus_device *device, const char *id,
                                              struct error *error)
{
    const struct bus_channel *found = NULL;
    char choices[256] = "";
    size_t count = 0;
    for (size_t i = 0; i < device->count; i++) {
        const struct bus_channel *channel = &device->channels[i];
        if (strcmp(channel->id, "timestamp") == 0)
            continue;
        text_append(choices, sizeof choices, "%s%s", choices[0] ? ", " : "", channel->id);
        if (id[0] ? strcasecmp(id, channel->id) == 0 : unit_of(channel) != NULL) {
            found = channel;
            count++;
        }
    }
    if (count != 1 && id[0])
        error_set(error, "%s has no channel %s; it has %s", device->name, id, choices);
    else if (count != 1)
        error_set(error, "%s needs a channel to be named; it has %s", device->name, choices);
    return count == 1 ? found : NULL;
}

/* For the other roles only the shape matters, or a calibration follows. */
static bool needs_gain(enum sensor_role role, const struct bus_channel *channel)
{
    bool any_scale =
        role == ROLE_SIGNAL || role == ROLE_THORAX || role == ROLE_ABDOMEN || role == ROLE_POSTURE;
    return role == ROLE_FLOW || (!any_scale && !begins(channel->id, "pressure"));
}

static void limit_readings(struct device_input *input, double min_reading, double max_reading)
{
    if (input->slope <= 0)
        return;
    input->lowest = fmax(input->lowest, (min_reading - input->intercept) / input->slope);
    input->highest = fmin(input->highest, (max_reading - input->intercept) / input->slope);
}

/*
 * An ADC's range is usually wider than its sensor's, so a sensor at 0 V or at its supply rail never
 * reaches the ADC's own limits. Where the settings give no range, these two are taken for its ends.
 * The oxygen sensor measures in both directions, so it rests between them. Another may rest at 0 V
 * and swing up to any supply.
 */
static void set_sensor_range(struct device_input *input, enum sensor_role role,
                             const struct channel_settings *settings)
{
    const char *id = input->channel->id;
    bool single_ended = begins(id, "voltage") && !strchr(id, '-');
    bool rests_above_ground =
        single_ended && (settings->offset >= 2 * SENSOR_DEAD_MV ||
                         (role == ROLE_SIGNAL && quirk_of(input->device)->unipolar));
    double min_reading = rests_above_ground ? SENSOR_DEAD_MV : -INFINITY;
    double max_reading =
        rests_above_ground && role == ROLE_SIGNAL ? sensor_rail_mv(settings->offset) : INFINITY;
    limit_readings(input, settings->min_reading != 0 ? settings->min_reading : min_reading,
                   settings->max_reading != 0 ? settings->max_reading : max_reading);
}

bool input_find(struct device_input *input, const struct bus *bus, enum sensor_role role,
                const struct channel_settings *settings, struct error *error)
{
    struct bus_device *device = find_device(bus, settings->device, error);
    const struct bus_channel *channel =
        device ? find_channel(device, settings->channel, error) : NULL;
    if (!channel || !input_init(input, device, channel, settings->unit, error))
        return false;
    if (settings->gain == 0 && needs_gain(role, channel))
        return FAIL(error, "%s %s does not measure %s; set the gain of '%s', in %s per %s",
                    device->name, channel->id, role == ROLE_FLOW ? "flow" : "pressure",
                    sensor_role_names[role], role == ROLE_FLOW ? "L/s" : "Pa",
                    input->unit ? input->unit : "unit");
    set_sensor_range(input, role, settings);
    input->intercept -= settings->offset;
    multiply(input, (settings->gain == 0 ? 1 : settings->gain) * (settings->invert ? -1 : 1));
    return true;
}

double input_convert(const struct device_input *input, double count, bool *clipped)
{
    if (input->wrap > 0 && count >= input->wrap)
        count -= 2 * input->wrap;
    if (count <= input->lowest || count >= input->highest)
        *clipped = true;
    return stats_clamp(count, input->lowest, input->highest) * input->slope + input->intercept;
}

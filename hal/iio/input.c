#include "hal/iio/input.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/stats.h"
#include "base/text.h"
#include "base/units.h"

/* Of a curve's span: room for the ripple about its highest flow. */
static const double PAST_CURVE = 0.05;

/* Where a driver departs from the IIO ABI, or does not tell its range. */
static const struct quirk {
    const char *name; /* how the device's name begins */
    const char *unit; /* of pressure; the ABI says kPa */
    int bits;
    bool is_signed, lacks_sign, offset_is_scaled, buffers_alone, unipolar, can_freeze;
    bool may_lack_scale;
} quirks[] = {
    {"sdp500", .unit = "Pa", .bits = 16, .is_signed = true, .lacks_sign = true},
    {"dlhl60", .offset_is_scaled = true},
    {"abp2030pa", .unit = "Pa"},
    {"ads1015", .buffers_alone = true, .unipolar = true, .can_freeze = true},
    {"ads1115", .buffers_alone = true, .unipolar = true, .can_freeze = true},
    {"mcp300", .bits = 10, .unipolar = true, .may_lack_scale = true},
    {"mcp320", .bits = 12, .unipolar = true, .may_lack_scale = true},
    {"mcp3301", .bits = 13, .is_signed = true, .may_lack_scale = true},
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

/* An ADC's driver has no scale if the device tree names no reference, as Raspberry Pi's does not.
 */
static bool set_scale(struct device_input *input, const struct quirk *quirk, double reference_mv,
                      struct error *error)
{
    set_range(input, quirk);
    if (!read_optional(input, "scale", &input->slope, error)) {
        if (!quirk->may_lack_scale)
            return false;
        input->slope = reference_mv / (input->highest + 1);
        input->has_assumed_scale = true;
    }
    double offset = 0;
    if (!read_optional(input, "offset", &offset, error))
        return false;
    input->intercept = quirk->offset_is_scaled ? offset : offset * input->slope;
    return true;
}

bool input_init(struct device_input *input, struct bus_device *device,
                const struct bus_channel *channel, const char *driver_unit, double reference_mv,
                struct error *error)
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
    if (!processed && !set_scale(input, quirk, reference_mv, error))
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
    input->slope *= factor;
    input->intercept *= factor;
    return true;
}

/* Whether the text is the device's id, name, label or address. */
static bool input_device_is(const struct bus_device *device, const char *text)
{
    return !device->is_trigger &&
           (strcasecmp(text, device->id) == 0 || strcasecmp(text, device->name) == 0 ||
            strcasecmp(text, device->label) == 0 || strcasecmp(text, device->address) == 0);
}

static bool names_one_device(const struct bus *bus, const char *text)
{
    size_t count = 0;
    for (size_t i = 0; i < bus->count; i++)
        count += input_device_is(&bus->devices[i], text);
    return text[0] && count == 1;
}

/* The number in an id goes by the order in which drivers happen to load, so it comes last. */
const char *input_device_name(const struct bus *bus, const struct bus_device *device)
{
    return names_one_device(bus, device->label)     ? device->label
           : names_one_device(bus, device->name)    ? device->name
           : names_one_device(bus, device->address) ? device->address
                                                    : device->id;
}

static struct bus_device *find_device(const struct bus *bus, const char *name, struct error *error)
{
    struct bus_device *found = NULL;
    char matches[256] = "", others[256] = "";
    size_t count = 0;
    for (struct bus_device *device = bus->devices; device < bus->devices + bus->count; device++) {
        if (input_device_is(device, name)) {
            text_append(matches, sizeof matches, "%s%s", count++ ? ", " : "",
                        input_device_name(bus, device));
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
static bool check_gain(const struct device_input *input, struct error *error)
{
    enum sensor_role role = input->role;
    bool is_flow = role == ROLE_FLOW || role == ROLE_OXYGEN_FLOW;
    bool any_scale =
        role == ROLE_SIGNAL || role == ROLE_THORAX || role == ROLE_ABDOMEN || role == ROLE_POSTURE;
    if (input->settings->gain != 0 || input->settings->curve.count > 0 || any_scale ||
        (!is_flow && begins(input->channel->id, "pressure")))
        return true;
    return FAIL(error, "%s %s does not measure %s; set the gain of '%s', in %s per %s",
                input->device->name, input->channel->id, is_flow ? "flow" : "pressure",
                sensor_role_names[role],
                role == ROLE_FLOW ? "L/s"
                : is_flow         ? "L/min"
                                  : "Pa",
                input->unit ? input->unit : "unit");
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
static void set_sensor_range(struct device_input *input)
{
    const struct channel_settings *settings = input->settings;
    const struct sensor_curve *curve = &settings->curve;
    const char *id = input->channel->id;
    bool is_signal = input->role == ROLE_SIGNAL;
    double rest = curve->count > 0 ? curve->points[0].reading : settings->offset;
    bool rests_above_ground =
        begins(id, "voltage") && !strchr(id, '-') &&
        (rest >= 2 * SENSOR_DEAD_MV || (is_signal && quirk_of(input->device)->unipolar));
    double min_reading = rests_above_ground ? SENSOR_DEAD_MV : -INFINITY;
    double max_reading = rests_above_ground && is_signal ? sensor_rail_mv(rest) : INFINITY;
    if (curve->count > 0)
        max_reading = rest + (1 + PAST_CURVE) * (curve->points[curve->count - 1].reading - rest);
    if (input->role == ROLE_OXYGEN_FLOW && input->lowest == 0)
        input->lowest = -INFINITY; /* for a sensor that rests at 0 V, that count is no flow */
    limit_readings(input, settings->min_reading != 0 ? settings->min_reading : min_reading,
                   settings->max_reading != 0 ? settings->max_reading : max_reading);
}

bool input_find(struct device_input *input, const struct bus *bus, enum sensor_role role,
                const struct sensor_settings *settings, struct error *error)
{
    const struct channel_settings *own = &settings->channels[role];
    struct bus_device *device = find_device(bus, own->device, error);
    const struct bus_channel *channel = device ? find_channel(device, own->channel, error) : NULL;
    if (!channel || !input_init(input, device, channel, own->unit, settings->reference_mv, error))
        return false;
    input->role = role;
    input->settings = own;
    set_sensor_range(input);
    return check_gain(input, error);
}

double input_convert(const struct device_input *input, double count, bool *clipped)
{
    if (input->wrap > 0 && count >= input->wrap)
        count -= 2 * input->wrap;
    if (count <= input->lowest || count >= input->highest) {
        if (input->role == ROLE_OXYGEN_FLOW)
            return NAN;
        *clipped = true;
    }
    double reading =
        stats_clamp(count, input->lowest, input->highest) * input->slope + input->intercept;
    return input->settings ? channel_measurement(input->settings, reading) : reading;
}

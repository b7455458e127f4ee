/* One channel: finding it, and turning its counts into a measurement whatever its driver's quirks.
 */
#pragma once

#include "base/settings/sensor.h"
#include "hal/iio/bus.h"

struct device_input {
    struct bus_device *device;
    const struct bus_channel *channel;
    const char *attribute; /* to poll: "raw", "input", or NULL if it has neither */
    const char *unit;      /* of the reading: "Pa", "mV" or NULL */
    bool bufferable;
    bool buffers_alone;     /* the buffer holds no second channel */
    bool can_freeze;        /* a dip in its supply leaves it repeating one count */
    double wrap;            /* for a driver that forgets the sign: the first negative count, or 0 */
    double lowest, highest; /* counts; infinite where the range is unknown */
    double slope, intercept;
};

/* Gives the reading in `unit`. `driver_unit` is as `unit` in struct channel_settings. */
MUST_CHECK bool input_init(struct device_input *input, struct bus_device *device,
                           const struct bus_channel *channel, const char *driver_unit,
                           struct error *error);

/* Gives the measurement that the settings describe. An error lists what there is to choose from. */
MUST_CHECK bool input_find(struct device_input *input, const struct bus *bus, enum sensor_role role,
                           const struct channel_settings *settings, struct error *error);

/* Whether the text is the device's id, name or label. */
bool input_device_is(const struct bus_device *device, const char *text);

/* A count past either end of the range is taken as that end. It sets `clipped`, and never clears
 * it. */
double input_convert(const struct device_input *input, double count, bool *clipped);

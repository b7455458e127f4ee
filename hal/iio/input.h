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
    double slope, intercept; /* from a count to the reading */
    bool has_assumed_scale;  /* its driver gives none, so it goes by the ADC's reference */
    enum sensor_role role;   /* these two are set by input_find(), which borrows the settings */
    const struct channel_settings *settings;
};

/* Gives the reading in `unit`. `driver_unit` is as `unit` in struct channel_settings. */
MUST_CHECK bool input_init(struct device_input *input, struct bus_device *device,
                           const struct bus_channel *channel, const char *driver_unit,
                           double reference_mv, struct error *error);

/* Gives the measurement that the settings describe. An error lists what there is to choose from. */
MUST_CHECK bool input_find(struct device_input *input, const struct bus *bus, enum sensor_role role,
                           const struct sensor_settings *settings, struct error *error);

/* The name that tells it from the others, and is least likely to change at the next boot. */
const char *input_device_name(const struct bus *bus, const struct bus_device *device);

/*
 * A count past either end of the range is taken as that end, and sets `clipped`, which is never
 * cleared. For the oxygen flow it gives NAN instead, since that must not spoil the pressure.
 */
double input_convert(const struct device_input *input, double count, bool *clipped);

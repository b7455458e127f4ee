/* What IIO channels there are. It changes nothing, and never disturbs a running capture. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "base/settings/sensor.h"

enum {
    SURVEY_MAX_CHANNELS = 128
};

struct surveyed_channel {
    char id[32];      /* iio:device0 */
    char name[64];    /* as the driver calls the device */
    char address[32]; /* on its own bus; may be empty */
    char device[64];  /* the steadiest name that tells it from the others: for the config */
    char channel[32]; /* voltage0 */
    const char *unit; /* of the reading: "Pa", "mV", or NULL for any other kind of channel */
    bool buffered;    /* it has a buffer */
    bool in_use;      /* it is being captured, so it was not read */
    double reading;   /* now, or NAN */
    double read_s;    /* how long one polled reading takes, or NAN */
};

struct survey {
    size_t count;
    struct surveyed_channel channels[SURVEY_MAX_CHANNELS];
};

/* Whether a config's two names fit it. An empty one fits any. */
bool survey_is_named(const struct surveyed_channel *found, const char *device, const char *channel);

/* Whether it is an ADC's input against ground, with a sensor on it that has power. */
bool survey_is_live_voltage(const struct surveyed_channel *channel);

/*
 * A pressure sensor, or else an ADC input that rests where one would. Among equals it is the first
 * input at the lowest address, as the manual wires it. NULL if there is none.
 */
const struct surveyed_channel *survey_likeliest(const struct survey *survey);

/* Whether the readings cannot tell which of the two is the pressure sensor. */
bool survey_are_alike(const struct surveyed_channel *a, const struct surveyed_channel *b);

/* Where a flow sensor would be: on another ADC than the pressure. NULL if there is none. */
const struct surveyed_channel *survey_likeliest_flow(const struct survey *survey,
                                                     const struct surveyed_channel *pressure);

/* The highest sample rate that polling it can keep, if that is under the default; otherwise NAN. */
double survey_slow_rate_hz(const struct surveyed_channel *channel);

/*
 * It goes by the settings' host and reference. It blocks, and with a host it has the process ignore
 * SIGPIPE. A machine without IIO has no channels.
 */
MUST_CHECK bool survey_take(struct survey *survey, const struct sensor_settings *settings,
                            struct error *error);

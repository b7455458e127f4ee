/* What IIO channels there are. It changes nothing, and never disturbs a running capture. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum {
    SURVEY_MAX_CHANNELS = 128
};

struct surveyed_channel {
    char id[32];      /* iio:device0 */
    char name[64];    /* as the driver calls the device */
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

/* Whether it is an ADC's input against ground, with a sensor on it that has power. */
bool survey_is_live_voltage(const struct surveyed_channel *channel);

/* A pressure sensor, or else the ADC input nearest the middle of a supply. NULL if there is none.
 */
const struct surveyed_channel *survey_likeliest(const struct survey *survey);

/* The highest sample rate that polling it can keep, if that is under the default; otherwise NAN. */
double survey_slow_rate_hz(const struct surveyed_channel *channel);

/* `host` is as in struct sensor_settings. It blocks, and with a host it has the process ignore
 * SIGPIPE. A machine without IIO has no channels. */
MUST_CHECK bool survey_take(struct survey *survey, const char *host, struct error *error);

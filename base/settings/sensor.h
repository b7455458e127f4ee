/* Which IIO channels are read, and how their counts become measurements. */
#pragma once

#include <stdbool.h>

#include "base/curve.h"

/* What a channel measures. Pressures are in Pa and flow in L/s. */
enum sensor_role {
    ROLE_SIGNAL,   /* oxygen: the pressure across the porous plug */
    ROLE_UPSTREAM, /* PAP */
    ROLE_THROAT,
    ROLE_AMBIENT,
    ROLE_DIFFERENTIAL,
    ROLE_MASK,
    ROLE_THORAX, /* belts */
    ROLE_ABDOMEN,
    ROLE_POSTURE,
    ROLE_PRESSURE, /* shutter test and ventilator bench */
    ROLE_FLOW,
    ROLE_OXYGEN_FLOW, /* oxygen: at the machine's outlet, in L/min; optional */
    SENSOR_ROLES,
};

/* "signal", "upstream", ..., NULL */
extern const char *const sensor_role_names[];

enum sensor_mode {
    SENSOR_AUTO, /* buffered if every device can be, else polled */
    SENSOR_BUFFERED,
    SENSOR_POLLED,
};

/* "auto", "buffered", "polled", NULL */
extern const char *const sensor_mode_names[];

/*
 * measurement = gain * (reading - offset), negated if `invert`. The reading is in Pa for a pressure
 * channel, in mV for a voltage channel, and as the driver scales it for any other.
 */
struct channel_settings {
    char device[64];  /* its name, label, bus address or iio:deviceN; empty if unused */
    char channel[32]; /* such as voltage0; empty takes the device's only pressure or voltage channel
                       */
    char unit[16];    /* the pressure unit that the driver reports in; empty goes by the driver */
    double gain;      /* the role's unit per mV; 0 to 1e6, where 0 is not set */
    double offset;    /* the reading at rest; -1e6 to 1e6 */
    bool invert;      /* for a sensor that is plumbed the other way round */
    double min_reading, max_reading; /* a reading at or past one is out of range; 0 is not set */
    struct sensor_curve
        curve; /* with any points it gives the measurement, in place of gain and offset */
};

struct sensor_settings {
    char host[128];   /* where iiod runs, as HOST or HOST:PORT; empty for this machine's devices */
    double rate_hz;   /* 10 to 2000 */
    int mode;         /* enum sensor_mode */
    char trigger[64]; /* the IIO trigger that paces buffered reading; empty for breathd's own timer
                       */
    bool filtered;    /* a low-pass filter before the ADC keeps the compressor's tones out */
    double reference_mv; /* of an ADC whose driver cannot give its scale */
    struct channel_settings channels[SENSOR_ROLES];
};

struct sensor_settings sensor_defaults(void);

/* An analogue sensor that gives less than this has no supply, or its output is grounded. */
#define SENSOR_DEAD_MV 100.0

/*
 * A compressor turns about 25 times a second, so its fourth harmonic folds into the breathing band
 * at 100 Hz. At this rate no harmonic under the sixteenth can.
 */
#define SENSOR_ALIAS_FREE_HZ 400.0

/* The least that counts as the supply rail, for a sensor whose output is centred on `middle_mv`. */
double sensor_rail_mv(double middle_mv);

double channel_measurement(const struct channel_settings *channel, double reading);

/* The reading that gives this measurement, without a curve, and its unit: "mV" or "Pa". */
double channel_reading(const struct channel_settings *channel, double measurement);
const char *channel_reading_unit(const struct channel_settings *channel);

/* Whether a reading is too far from `offset` to be the sensor at rest. False without a range. */
bool channel_is_off_rest(const struct channel_settings *channel, double reading);

static inline bool sensor_has(const struct sensor_settings *settings, enum sensor_role role)
{
    return settings->channels[role].device[0] != '\0';
}

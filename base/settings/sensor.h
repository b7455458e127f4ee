/* Which IIO channels are read, and how their counts become measurements. */
#pragma once

#include <stdbool.h>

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
    char device[64];  /* its name, label or iio:deviceN; empty leaves the role unused */
    char channel[32]; /* such as voltage0; empty takes the device's only pressure or voltage channel
                       */
    char unit[16];    /* the pressure unit that the driver reports in; empty goes by the driver */
    double gain;      /* Pa (L/s for flow) per mV; 0 to 1e6, where 0 is not set */
    double offset;    /* the reading at rest; -1e6 to 1e6 */
    bool invert;      /* for a sensor that is plumbed the other way round */
};

struct sensor_settings {
    char host[128];   /* where iiod runs, as HOST or HOST:PORT; empty for this machine's devices */
    double rate_hz;   /* 10 to 2000 */
    int mode;         /* enum sensor_mode */
    char trigger[64]; /* the IIO trigger that paces buffered reading; empty for breathd's own timer
                       */
    struct channel_settings channels[SENSOR_ROLES];
};

struct sensor_settings sensor_defaults(void);

static inline bool sensor_has(const struct sensor_settings *settings, enum sensor_role role)
{
    return settings->channels[role].device[0] != '\0';
}

#include "base/settings/sensor.h"

#include <math.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

const char *const sensor_role_names[] = {
    "signal",  "upstream", "throat",   "ambient", "differential", "mask", "thorax",
    "abdomen", "posture",  "pressure", "flow",    "oxygen_flow",  NULL,
};

const char *const sensor_mode_names[] = {"auto", "buffered", "polled", NULL};

/* Of the sensor's span. Data sheets allow its zero a few percent, over temperature and age. */
static const double MAX_REST_ERROR = 0.1;
/* Taken for a sensor on an ADC whose range is not in the config. */
static const double WIDEST_SPAN_MV = 5000;

struct sensor_settings sensor_defaults(void)
{
    return (struct sensor_settings){
        .rate_hz = 100,
        .mode = SENSOR_AUTO,
        .reference_mv = 3300, /* the supply of a Raspberry Pi's header */
    };
}

/* Sensors run on 3.3 V or 5 V, and a regulator may be 4% low. */
double sensor_rail_mv(double middle_mv)
{
    return 0.96 * (middle_mv > 2000 ? 5000 : 3300);
}

static double signed_gain(const struct channel_settings *channel)
{
    return (channel->gain == 0 ? 1 : channel->gain) * (channel->invert ? -1 : 1);
}

double channel_measurement(const struct channel_settings *channel, double reading)
{
    return channel->curve.count > 0 ? curve_value(&channel->curve, reading)
                                    : (reading - channel->offset) * signed_gain(channel);
}

double channel_reading(const struct channel_settings *channel, double measurement)
{
    return channel->offset + measurement / signed_gain(channel);
}

/* Without a channel's name, only a gain shows that the device is an ADC. */
const char *channel_reading_unit(const struct channel_settings *channel)
{
    bool voltage =
        channel->channel[0] ? strncasecmp(channel->channel, "voltage", 7) == 0 : channel->gain != 0;
    return voltage ? "mV" : "Pa";
}

bool channel_is_off_rest(const struct channel_settings *channel, double reading)
{
    bool has_range = channel->min_reading != 0 && channel->max_reading != 0;
    bool has_zero_mv = channel->offset != 0 && strcmp(channel_reading_unit(channel), "mV") == 0;
    double span = has_range ? channel->max_reading - channel->min_reading : WIDEST_SPAN_MV;
    return (has_range || has_zero_mv) && fabs(reading - channel->offset) > MAX_REST_ERROR * span;
}

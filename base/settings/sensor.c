#include "base/settings/sensor.h"

#include <stddef.h>

const char *const sensor_role_names[] = {
    "signal", "upstream", "throat",  "ambient",  "differential", "mask",
    "thorax", "abdomen",  "posture", "pressure", "flow",         NULL,
};

const char *const sensor_mode_names[] = {"auto", "buffered", "polled", NULL};

struct sensor_settings sensor_defaults(void)
{
    return (struct sensor_settings){.rate_hz = 100, .mode = SENSOR_AUTO};
}

/* What an oximeter says at one moment, whatever its protocol. An unknown value is NAN. */
#pragma once

#include <math.h>
#include <stdbool.h>

struct oximeter_frame {
    double spo2_percent, pulse_bpm; /* unknown with no finger, and when the device doubts them */
    double battery_percent;
    bool is_charging;
};

#define OXIMETER_FRAME_UNKNOWN ((struct oximeter_frame){NAN, NAN, NAN})

/* Both protocols have devices that send zeros for no reading. */
static inline double frame_value(double value, double highest)
{
    return value > 0 && value <= highest ? value : NAN;
}

/* What an oximeter says at one moment, whatever its protocol. An unknown value is NAN. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "base/civil.h"

struct oximeter_frame {
    double spo2_percent, pulse_bpm; /* unknown with no finger, and when the device doubts them */
    double battery_percent;
    bool is_charging;
    struct civil_date
        date; /* of a spot check, by the device's clock; all zero if it does not know */
};

#define OXIMETER_FRAME_UNKNOWN ((struct oximeter_frame){NAN, NAN, NAN})

/*
 * A device may keep a spot check until it is next connected, and need not mark it as stored.
 * Yesterday's is taken, since nothing sets the device's clock to the patient's zone.
 */
static inline bool frame_is_stale(const struct oximeter_frame *frame, int32_t today)
{
    return civil_date_is_valid(frame->date) && civil_day(frame->date) < today - 1;
}

/* Both protocols have devices that send zeros for no reading. */
static inline double frame_value(double value, double highest)
{
    return value > 0 && value <= highest ? value : NAN;
}

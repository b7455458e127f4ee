#include "dsp/belts/posture.h"

#include <math.h>

/* Longer than a switch bounces, or an input takes to pass the levels in between. */
static const double SETTLE_S = 1;

enum posture posture_follow(struct posture_tracker *tracker, double time_s, double reading)
{
    const double *levels = tracker->settings->posture_levels;
    enum posture nearest = 0;
    for (enum posture posture = 1; posture < POSTURES; posture++)
        if (fabs(reading - levels[posture]) < fabs(reading - levels[nearest]))
            nearest = posture;
    if (nearest != tracker->candidate) {
        tracker->candidate = nearest;
        tracker->since_s = time_s;
    }
    if (!tracker->started || time_s - tracker->since_s >= SETTLE_S)
        tracker->posture = nearest;
    tracker->started = true;
    return tracker->posture;
}

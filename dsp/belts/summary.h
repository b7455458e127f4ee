/* The rates and the tidal volume of a whole recording, from its phases. */
#pragma once

#include "dsp/belts/monitor.h"

/* Medians over the phases that have a value; NAN without any. */
struct belts_summary {
    double rate_bpm;
    double heart_rate_bpm; /* the mean near its median; NAN unless enough phases agree on that */
    double tidal_volume_l; /* of calibrated phases alone */
    size_t with_rate, with_heart_rate;
};

struct belts_summary belts_summarise(const struct belts_phase *phases, size_t count);

/* The rates and the tidal volume of a whole recording, from its phases. */
#pragma once

#include "dsp/belts/monitor.h"

/* Medians over the phases that have a value; NAN without any. */
struct belts_summary {
    double rate_bpm;
    double heart_rate_bpm; /* also NAN unless it is steady enough to be more than chance */
    double tidal_volume_l; /* of calibrated phases alone */
    size_t with_rate, with_heart_rate;
};

struct belts_summary belts_summarise(const struct belts_phase *phases, size_t count);

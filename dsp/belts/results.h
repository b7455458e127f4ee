/* What the belts give: waveforms, and a phase every 30 s. */
#pragma once

#include "base/records.h"
#include "base/settings/belts.h"

enum {
    BELTS_TICK_HZ = 25, /* of the waveforms, whatever the sample rate: they end at 10 Hz */
    BELTS_PHASE_S = 30,
};

/* Volumes are in litres if `calibrated`, and otherwise in no unit at all. */
struct belts_wave {
    double time_s;
    double volume;
    double flow; /* per second, inwards; NAN within 3 s of a gap or of a change of posture */
    enum posture posture;
    bool calibrated;
};

/*
 * Phases run back to back from time 0, through gaps of up to a day too. Without a breathing rate
 * the reason is, by state:
 *   idle      no_breathing
 *   in use    irregular, too_few_breaths, out_of_range
 *   unusable  gap, clipped, stuck
 */
struct belts_phase {
    struct phase phase;
    double tidal_volume; /* of the median breath, or NAN */
    enum posture posture;
    bool calibrated;
};

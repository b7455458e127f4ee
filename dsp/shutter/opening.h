/* The moment at which the shutter opens, and the occlusion that led up to it. */
#pragma once

#include "dsp/shutter/settings.h"
#include "dsp/shutter/trace.h"

struct opening {
    int at;             /* the last sample before air moves */
    double pressure_pa; /* at that sample */
    double highest_pa;  /* of the whole occlusion */
    double occlusion_s;
    bool seen_whole;  /* false if the occlusion began in a gap */
    double zero_l_s;  /* what the flow sensor read while the shutter was closed */
    double noise_l_s; /* about that zero */
    double direction; /* 1 if it reads a breath out as positive, else -1 */
};

/* Looks back from `fall`, where the pressure has collapsed. False if no air moved. */
bool opening_find(const struct shutter_tube *tube, const struct shutter_trace *trace, int fall,
                  struct opening *opening);

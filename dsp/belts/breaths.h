/* The breaths in a stretch of volume, their rate, and how far to trust it. */
#pragma once

#include "dsp/belts/stretch.h"

enum {
    MAX_STROKES = 256,
};

/* Half a breath: from one zero crossing of the flow to the next. In and out alternate. */
struct stroke {
    double at;    /* the tick of its fastest flow, which is sharper than its ends */
    double swing; /* of the volume; negative when breathing out */
};

struct belts_breaths {
    struct stroke strokes[MAX_STROKES];
    int count;
    double swing;    /* of the median stroke; 0 if nothing stands out from the noise */
    double rate_bpm; /* within the phase; NAN with too few breaths */
    double quality;  /* 0 to 1; below a half, the rate is not to be trusted */
};

/* Nothing smaller than `least_swing` is a breath. */
void belts_breaths_find(struct belts_breaths *breaths, const struct stretch *stretch,
                        double least_swing);

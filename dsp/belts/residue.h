/*
 * Takes breathing out of the heart's band. Its harmonics there are the corners of each breath, and
 * those look alike from one breath to the next however uneven the rhythm is. The heartbeat does not
 * keep step with them, so subtracting what like breaths did at the same moment leaves it alone.
 */
#pragma once

#include "dsp/belts/breaths.h"

/* `band` is the stretch's volume, or a part of it, in the heart's band. `residue` is as long. */
void residue_find(const struct stretch *stretch, const struct belts_breaths *breaths,
                  const float *band, float *residue);

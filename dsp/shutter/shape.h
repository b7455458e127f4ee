/* What the flow-volume curve shows by not being a straight line. */
#pragma once

#include "dsp/shutter/decay.h"
#include "dsp/shutter/trial.h"

/* Whether muscles, and not recoil alone, shaped the flow. */
bool shape_shows_effort(const struct decay *decay);

/* Fills in the tangents, and from them the central and small airways' resistances. */
void shape_split_airways(const struct decay *decay, struct shutter_trial *trial);

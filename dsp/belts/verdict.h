/* What a stretch of volume says about its phase. */
#pragma once

#include "dsp/belts/breaths.h"
#include "dsp/belts/overtones.h"

/* Start with all zero but `fft`, which has SPECTRUM_POINTS and stays the caller's. */
struct belts_evaluator {
    kiss_fftr_cfg fft;
    double usual_swings[POSTURES]; /* 0 until there has been good breathing in that posture */
    struct overtones_memory heart_rates;

    /* Of the last phase, counted from where its stretch enters it. */
    double breaths_s[MAX_STROKES];
    size_t breaths;
};

/* Fills in the state, the rates, the quality, the reason and the tidal volume. */
void belts_evaluate(struct belts_evaluator *evaluator, const struct stretch *stretch,
                    struct belts_phase *result);

/* How well each column or channel suits one purpose, and which of them suit it best. */
#pragma once

#include "recording/description.h"

/* Start with all zero. A score of 0 is no fit at all. */
struct scores {
    int of[RECORDING_MAX_CHANNELS];
    int best;
    size_t best_count;
    int first_best; /* its place */
};

static inline void scores_set(struct scores *scores, size_t place, int score)
{
    scores->of[place] = score;
    if (score > scores->best) {
        scores->best = score;
        scores->best_count = 0;
        scores->first_best = (int)place;
    }
    scores->best_count += score > 0 && score == scores->best;
}

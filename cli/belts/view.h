/* The results of `breathctl belts`: kept as they arrive, then printed or drawn. */
#pragma once

#include "base/error.h"
#include "dsp/belts/monitor.h"

enum {
    EXCERPT_TICKS = BELTS_PHASE_S * BELTS_TICK_HZ,
};

/* Start with all zero. */
struct belts_results {
    struct belts_phase *phases; /* of a long gap, only the first */
    size_t count;
    size_t all_phases;

    /* The waves of the first phase that has a breathing rate, else of the last. */
    double time_s[EXCERPT_TICKS], volume[EXCERPT_TICKS], flow[EXCERPT_TICKS];
    size_t ticks;
    bool in_litres, excerpt_is_good, excerpt_is_final;
};

void belts_results_add_phase(struct belts_results *results, const struct belts_phase *phase);
void belts_results_add_wave(struct belts_results *results, const struct belts_wave *wave);
void belts_results_finish(struct belts_results *results);

void belts_print_text(const struct belts_results *results);
void belts_print_json(const struct belts_results *results);
MUST_CHECK bool belts_save_plot(const struct belts_results *results, const char *path,
                                struct error *error);

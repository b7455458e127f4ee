/* Two inductance belts in; volume, flow, breathing rate and heart rate out. */
#pragma once

#include "base/block.h"
#include "base/cleanup.h"
#include "dsp/belts/results.h"

struct belts_listener {
    void (*on_phase)(const struct belts_phase *phase, void *context);
    /* May be NULL. Called after each phase for its ticks, but never for a gap. */
    void (*on_wave)(const struct belts_wave *wave, void *context);
    void *context;
};

/* The last phase, as the breath finder saw it. It lasts until the monitor is next fed. */
struct belts_view {
    double start_s;
    const float *volume;     /* at BELTS_TICK_HZ, from no particular zero */
    size_t count;            /* 0 when there was nothing to analyse */
    const double *breaths_s; /* the fastest moment of each inspiration, counted from start_s */
    size_t breaths;
};

struct belts_monitor;

/* Everything is copied. Without `has_posture`, that channel is not read. */
MUST_CHECK struct belts_monitor *belts_monitor_new(const struct belts_settings *settings,
                                                   const struct belts_calibration *calibration,
                                                   double sample_rate_hz, bool has_posture,
                                                   struct belts_listener listener);

/* NULL is allowed. */
void belts_monitor_free(struct belts_monitor *monitor);
DEFINE_AUTO(struct belts_monitor *, belts_monitor_free)

/* The channels are those of enum belts_channel. A phase is given 0.3 s after its end. */
void belts_monitor_feed(struct belts_monitor *monitor, const struct block *block);

/* May be called from on_phase. */
struct belts_view belts_monitor_view(const struct belts_monitor *monitor);

/* Gives the last waves, and the last phase if two thirds of it are there. Feed no more after it. */
void belts_monitor_finish(struct belts_monitor *monitor);

/* Finds and measures the shutter trials in a stream of samples, in constant memory. */
#pragma once

#include "base/block.h"
#include "dsp/shutter/trace.h"
#include "dsp/shutter/trial.h"

/* A block's channels. With one sensor there is only the first. */
enum {
    SHUTTER_PRESSURE, /* Pa, at the mouth */
    SHUTTER_FLOW,     /* L/s, either way round */
};

/* The trial is valid during the call. */
typedef void shutter_handler(const struct shutter_trial *trial, void *context);

struct shutter_finder {
    struct shutter_settings settings;
    shutter_handler *handler;
    void *context;
    struct shutter_trace trace; /* the latest samples, which the finder owns */
    int capacity;
    double start_s;               /* of the trace */
    double pressure_pa, flow_l_s; /* smoothed */
    double occlusion_pa;          /* the height of the occlusion under way, or 0 */
    int fall;                     /* where the trial that is not yet measured opened, or -1 */
};

/* The rate must be from SHUTTER_MIN_RATE_HZ to SHUTTER_MAX_RATE_HZ. */
void shutter_finder_init(struct shutter_finder *finder, const struct shutter_settings *settings,
                         double rate_hz, shutter_handler *handler, void *context);
/* Safe on a finder that is all zero. */
void shutter_finder_finish(struct shutter_finder *finder);

/* Calls the handler for each trial, under a second after its opening. */
void shutter_finder_feed(struct shutter_finder *finder, const struct block *block);

/* After the last block: measures a trial that was still waiting for samples. */
void shutter_finder_flush(struct shutter_finder *finder);

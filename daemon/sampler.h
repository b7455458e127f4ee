/* Reads the source into the profile's monitor, and opens a sensor again whenever it is lost. */
#pragma once

#include "daemon/loop.h"
#include "daemon/oxygen_flow.h"
#include "daemon/profile.h"
#include "daemon/signal_faults.h"
#include "patient/recorder.h"

struct sampler {
    const struct config *config;
    sd_event *loop;
    struct recorder *recorder;
    /* Called with each block before it is analysed, and with NULL after each phase. */
    void (*on_news)(const struct block *block, void *context);
    void *context;
    struct oxygen_flow flow;

    const struct profile *profile;
    struct source *source; /* NULL while a sensor is lost, and after the end of a recording */
    void *monitor;         /* NULL until the source has given a block */
    sd_event_source *watch;
    double origin_s;           /* of the source's first sample, on the steady clock */
    double retry_s;            /* when to open a lost sensor again */
    double waited_s, ticked_s; /* how long an open sensor has given no block, and as of when */
    uint64_t samples, gaps;
    bool announced;   /* the journal has said what is being read */
    const bool *lent; /* see sampler_lend() */
    double lent_until_s;
    struct block block;
    struct latest_phase latest;
};

/* Picks the config's profile. A sensor is opened by the next tick, and a replay by replay.h. */
void sampler_start(struct sampler *sampler);
void sampler_stop(struct sampler *sampler);
void sampler_tick(struct sampler *sampler);

/*
 * Sets `borrowing`, and leaves the sensor alone until that is false, for half an hour at most.
 * Returns a new reference to the reply.
 */
MUST_CHECK json_t *sampler_lend(struct sampler *sampler, bool *borrowing);
bool sampler_is_lent(const struct sampler *sampler);

/* Stores what setup has learnt of the tubing, and starts the monitor again from that. */
MUST_CHECK bool sampler_take_tubing(struct sampler *sampler, const struct tubing_memory *memory,
                                    struct error *error);

/* Takes one block from the source, if it has one. */
MUST_CHECK enum source_result sampler_read(struct sampler *sampler, struct error *error);

/* New references: the latest phase, or null before the first; and the date of a steady time. */
MUST_CHECK json_t *sampler_phase_json(const struct sampler *sampler, bool with_waveform);
MUST_CHECK json_t *sampler_time_json(const struct sampler *sampler, double steady_s);

/* What the gateway monitors. Each profile is one file that turns blocks into phases. */
#pragma once

#include "config/config.h"
#include "recording/recording.h"
#include "uplink/json.h"

struct daemon;

struct profile {
    struct source *(*simulate)(const struct config *config);

    /* Picks the channels of a recording, as recording_select() does. */
    struct source *(*select)(struct recording *recording, struct config *config,
                             struct error *error);

    /* Gives a monitor that calls sampler_phase() as it is fed, or NULL. */
    void *(*start)(struct daemon *daemon, const struct source *source, struct error *error);
    void (*feed)(void *monitor, const struct block *block);

    /* Hands over what the monitor still holds, and frees it. */
    void (*stop)(void *monitor);

    /* May be NULL. Adds what it knows of the last phase, with its waveform if that is asked for. */
    void (*describe)(const void *monitor, json_t *phase, bool with_waveform);
};

extern const struct profile oxygen_profile, pap_profile, belts_profile;

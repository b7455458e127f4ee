/* What the gateway monitors. Each profile is one file that turns blocks into phases. */
#pragma once

#include "config/config.h"
#include "dsp/oxygen/monitor.h"
#include "patient/patient.h"
#include "recording/recording.h"
#include "uplink/json.h"

/* Where a monitor's results go. Times are counted as in struct block. */
struct profile_listener {
    void (*on_phase)(const struct phase *phase, void *context);
    void (*on_pap_report)(const struct pap_report *report, bool night, void *context);
    double (*wall_s)(double time_s, void *context); /* gives Unix time */
    void *context;
    struct patient *patient; /* whose record keeps what a monitor has learnt */
};

struct waveform {
    double start_s, rate_hz;
    const char *unit;
    int decimals;
    const float *values;
    size_t count;
    const double *breaths_s; /* counted from start_s */
    size_t breaths;
};

struct profile {
    struct source *(*simulate)(const struct config *config);

    /* Picks the channels of a recording, as recording_select() does. */
    struct source *(*select)(struct recording *recording, struct config *config,
                             struct error *error);

    /* Gives a monitor that calls the listener as it is fed, or NULL. */
    void *(*start)(const struct config *config, struct profile_listener listener,
                   const struct source *source, struct error *error);
    void (*feed)(void *monitor, const struct block *block);

    /* Hands over what the monitor still holds, and frees it. */
    void (*stop)(void *monitor);

    /* May be NULL. Adds what it knows of the last phase, with its waveform if that is asked for. */
    void (*describe)(const void *monitor, json_t *phase, bool with_waveform);

    /* NULL but for oxygen tubing. */
    struct oxygen_view (*oxygen_view)(const void *monitor);
};

/* The "waveform" of a described phase, as a new reference. */
MUST_CHECK json_t *profile_waveform(struct waveform waveform);

extern const struct profile oxygen_profile, pap_profile, belts_profile;

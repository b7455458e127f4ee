/* The folder of a ResMed card: every session on it as one source, and the device's own events. */
#pragma once

#include <stdint.h>

#include "base/source.h"

/* One damaged file must not cost the other nights, so it is reported here and passed over. */
typedef void resmed_warning_handler(const struct error *warning, void *context);

/*
 * `folder` is the card, its DATALOG folder, or one night's folder in that. The channels are those
 * of PAP_PATIENT_FLOW, in cmH2O, and the time between sessions is a gap. NULL on failure.
 */
MUST_CHECK struct source *resmed_open(const char *folder, resmed_warning_handler *warn,
                                      void *context, struct error *error);

/* The share of the sessions that has been read. */
double resmed_progress(const struct source *source);

/* What the device itself scored. */
struct resmed_score {
    int32_t night; /* as pap_night() counts */
    int apneas, hypopneas;
};

/* One for each night that has a readable event file. Release `*scores` with free(). */
MUST_CHECK bool resmed_read_scores(const char *folder, resmed_warning_handler *warn, void *context,
                                   struct resmed_score **scores, size_t *count,
                                   struct error *error);

/*
 * A ResMed card: every session on it as one source, and the device's own figures for each night.
 *
 * The device's clock knows no time zone and no daylight saving. So times here are its readings,
 * counted in seconds from 1970 as if they were UTC, and a night runs from its noon to its noon.
 */
#pragma once

#include <math.h>

#include "base/civil.h"
#include "base/source.h"

enum {
    RESMED_LEAK_L_S, /* beyond the mask's vent */
    RESMED_RATE_BPM,
    RESMED_TIDAL_VOLUME_L,
    RESMED_PRESSURE_CMH2O,
    RESMED_MEDIANS,
};

/* What the card says of one night. An unknown value is NAN. */
struct resmed_night {
    double used_s, ahi;
    double apneas, hypopneas;
    double medians[RESMED_MEDIANS];
    double flow_s; /* how much flow the source has given so far */
};

/* One bad file must not cost the other nights, so it is reported here and passed over. */
struct resmed_listener {
    void (*note)(const struct error *note, void *context);
    void *context;
};

struct resmed_card;

/* Whether the path is a folder, a zip archive, or a card's STR.edf or PLD file. */
bool resmed_is_card(const char *path);

/* `today` only helps to tell a wrong clock from a right one. NULL on failure. */
MUST_CHECK struct resmed_card *resmed_open(const char *path, int32_t today,
                                           struct resmed_listener listener, struct error *error);

/*
 * The channels are those of PAP_PATIENT_FLOW, in cmH2O, and the time between sessions is a gap. It
 * may end at once. It is the card itself: closing it closes the card.
 */
struct source *resmed_source(struct resmed_card *card);

/* The share of the files that has been read. */
double resmed_progress(const struct resmed_card *card);

/* How many files were left out so far, wholly or in part. Empty ones do not count. */
int resmed_left_out(const struct resmed_card *card);

/* The card owns them: `count` nights in a row, used or not. */
const struct resmed_night *resmed_nights(const struct resmed_card *card, int32_t *first_night,
                                         size_t *count);

/* The date of the evening before, or of the same day from noon on. */
static inline int32_t resmed_night_at(double clock_s)
{
    return (int32_t)floor(clock_s / DAY_S - 0.5);
}

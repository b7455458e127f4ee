/* A ResMed card: every session on it as one source, and the device's own figures for each night. */
#pragma once

#include "base/source.h"
#include "recording/listener.h"
#include "recording/resmed/night.h"

struct resmed_card;

/* Whether the path is a folder, a zip archive, or a card's STR.edf or PLD file. */
bool resmed_is_card(const char *path);

/* `today` only helps to tell a wrong clock from a right one. NULL on failure. */
MUST_CHECK struct resmed_card *resmed_open(const char *path, int32_t today,
                                           struct file_listener listener, struct error *error);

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

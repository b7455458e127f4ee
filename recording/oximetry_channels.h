/* SpO2 and pulse in a recording: an oximeter's export, a card's file or a sleep study. */
#pragma once

#include "recording/recording.h"
#include "trend/oximetry.h"

/* As recording_select(). The pulse may be absent. */
MUST_CHECK struct source *oximetry_select_channels(struct recording *recording,
                                                   struct error *error);

/* One sample of that source's block. A code for "no reading" is passed on as it is. */
struct oximeter_reading oximetry_reading_at(const struct source *source, const struct block *block,
                                            size_t at);

/* The usual labels, for a struct channel_role. */
extern const char *const spo2_labels[];
extern const char *const pulse_labels[];

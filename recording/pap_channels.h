/* Finds the channels of a CPAP or bilevel recording, in whichever arrangement it has. */
#pragma once

#include "base/settings/pap.h"
#include "recording/recording.h"

/* For the inputs in the settings: whichever the channels' labels point to. */
enum {
    PAP_INPUTS_DETECT = -1
};

/* As recording_select(). It settles the settings' `inputs` and `mask_in_cmh2o`. */
MUST_CHECK struct source *pap_select_channels(struct recording *recording,
                                              struct pap_settings *settings, struct error *error);

/* The usual labels, for a struct channel_role. */
extern const char *const pap_upstream_labels[];
extern const char *const pap_throat_labels[];
extern const char *const pap_drop_labels[];
extern const char *const pap_flow_labels[];

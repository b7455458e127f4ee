/* The channels of a recording of oxygen therapy, in the order of enum oxygen_channel. */
#pragma once

#include "recording/recording.h"

/* For recording_select(). */
extern const struct channel_role oxygen_roles[];

/* The channel that a recording of oxygen therapy needs. */
#pragma once

#include "recording/recording.h"

/* For recording_select(). */
extern const struct channel_role oxygen_roles[];

/* Which channels of a recording are the belts. */
#pragma once

#include "base/settings/belts.h"
#include "recording/recording.h"

/* In the order of enum belts_channel. The posture is optional; the flow is left out unless asked.
 */
const struct channel_role *belts_roles(bool with_flow);

/* After selecting: if the posture is given in words, sets the levels that these are read as. */
void belts_adopt_posture_words(const struct recording *recording, struct belts_settings *settings);

MUST_CHECK bool belts_check_rate(double rate_hz, struct error *error);

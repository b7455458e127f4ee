/* Which channels of a recording are the belts. */
#pragma once

#include "base/settings/belts.h"
#include "recording/recording.h"

/* In the order of enum belts_channel. The posture is optional; the flow is left out unless asked.
 */
const struct channel_role *belts_roles(bool with_flow);

MUST_CHECK bool belts_check_rate(double rate_hz, struct error *error);

/* News of the limits on SpO2 and pulse. */
#pragma once

#include "trend/oximetry_limits.h"
#include "uplink/message/notice.h"

/* The stage is an opening or an escalation. */
MUST_CHECK struct news news_of_oximetry_finding(const struct oximetry_finding *finding,
                                                enum notice_stage stage);

MUST_CHECK struct news news_of_oximetry_ending(enum oximetry_limit limit,
                                               const struct oximetry_spell *spell,
                                               enum episode_outcome outcome);

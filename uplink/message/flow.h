/* The news of an oxygen flow that is outside the prescription. */
#pragma once

#include "base/settings/prescription.h"
#include "trend/sustained.h"
#include "uplink/message/notice.h"

struct flow_finding {
    enum notice_kind kind;
    enum notice_stage stage;
    struct flow_range prescribed;
    struct sustained flow;
};

/* One that is closed has lost its prescription. Release it with news_finish(). */
MUST_CHECK struct news news_of_flow(const struct flow_finding *finding);

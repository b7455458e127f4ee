/* The limits that the breathing rate is held to between the ends of slots. */
#pragma once

#include "trend/sustained.h"
#include "trend/trend.h"

/* Half as fast again as usual. The ordinary hours of a day stay well under it. */
static const double HOURS_FAST_RATIO = 1.5;

/* What holds during one slot. */
struct hour_rule {
    struct rate_limits limits;
    struct slot_id id;
    int64_t start_s;         /* of the slot */
    double usual_bpm;        /* in it; NAN if that is not known */
    double usual_before_bpm; /* in the slot before it */
    int64_t counted_from_s;  /* earlier steps are left out */
};

/* For the slot that the trend will judge next. */
struct hour_rule hour_rule_of(struct trend *trend, const struct slot *slot);

struct hour_finding {
    struct outside_finding outside; /* its rule is RULE_NONE if there is nothing to tell of */
    struct sustained hours;
    double usual_bpm; /* that it was compared with; may be NAN */
};

/* Call it once in each step. It finds something only while the newest step bears that out. */
struct hour_finding hour_rule_judge(const struct hour_rule *rule, const struct trace *trace,
                                    int64_t now_s);

/* What it would have found in a slot whose hours are no longer known, had all been at its rate. */
struct outside_finding hour_rule_judge_slot(const struct hour_rule *rule, const struct slot *slot);

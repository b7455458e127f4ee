/* The facts behind the status: what is newest in each slot, and how much was measured of late. */
#pragma once

#include "report/report.h"

enum {
    RECENT_DAYS = 14,    /* that coverage is counted over, as in an alert's evidence */
    RECENT_USE_DAYS = 7, /* that use is averaged over: each day of the week once */
};

struct recent_slot {
    const struct verdict *verdict; /* the newest with a rate; NULL if there is none */
    bool is_current;               /* it is recent, and no rebaseline has come since */
    int measured_days;             /* of the last RECENT_DAYS */
};

/* It points into the report's timeline. */
struct recent {
    const struct slot *newest; /* NULL before the first has ended */
    struct recent_slot slots[SLOT_KINDS];
    const struct verdict *last_rate;  /* of any slot, or NULL */
    const struct verdict *last_event; /* of an episode, or NULL */
    const struct verdict *last_rule;  /* on which one fired, or NULL */
    int measured_days;                /* of the last RECENT_DAYS, in any slot */
    bool is_rebaselined;              /* and no slot has been judged anew */
    bool is_stale;                    /* the gateway has stopped, or its clock is wrong */
    double use_h;                     /* a day; NAN if no day was observed */
    int use_days;                     /* that it is the mean of */
};

struct recent recent_of(const struct report *report);

/* A fall as large as a rise must be to count, so the usual range lies evenly about the baseline. */
static inline double usual_low_bpm(const struct verdict *verdict)
{
    return 2 * verdict->baseline_bpm - verdict->threshold_bpm;
}

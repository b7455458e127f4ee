/* The facts behind the patient's status: what is newest in each slot, and how much was measured. */
#pragma once

#include "trend/timeline.h"

enum {
    RECENT_DAYS = 14 /* that coverage is counted over, as in an alert's evidence */
};

/* It borrows everything. */
struct status_input {
    const struct timeline *latest; /* RECENT_DAYS or more, ending with the newest slot */
    const struct slot_settings *slots;
    struct rate_limits limits; /* those in force now */
    int64_t now_s;
    int64_t baseline_from_s; /* of the last rebaseline, or 0 */
    bool is_out_of_date;     /* whatever their dates, as when the daemon is not running */
};

/* What is known of one part of the day, from the last time that it was in use. */
enum slot_finding {
    FOUND_UNUSED,   /* it has not been in use for three days */
    FOUND_NO_RATE,  /* it was in use, and gave no rate */
    FOUND_LEARNING, /* it has no full baseline of its own */
    FOUND_TOO_FEW,  /* too few days to judge */
    FOUND_USUAL,    /* inside the usual range and the limits */
    FOUND_HIGH,     /* above the usual range, or at the high limit */
    FOUND_BELOW,    /* under the usual range */
    FOUND_RAISED,   /* as a rule has borne out */
    FOUND_LOW,      /* under the low limit */
};

struct recent_slot {
    const struct verdict *verdict; /* the newest with a rate; NULL if there is none */
    enum slot_finding finding;
    int measured_days; /* of the last RECENT_DAYS */
};

/* It points into the timeline. */
struct recent {
    const struct slot *newest; /* NULL before the first has ended */
    struct recent_slot slots[SLOT_KINDS];
    const struct verdict *last_rate; /* of any slot, or NULL */
    int measured_days;               /* of the last RECENT_DAYS, in any slot */
    bool has_fresh_rate;             /* from the last three slots, and since any reported break */
    bool is_rebaselined;             /* and no slot has been judged anew */
    bool is_stale;                   /* the gateway has stopped, or its clock is wrong */
};

struct recent recent_of(const struct status_input *input);

/*
 * By when a living gateway has closed the slot after `last`, and sent its summary. One that has
 * power only with the machine may first be off for as long as the patient's breaks can last.
 */
int64_t recent_next_due_s(const struct slot_settings *slots, struct slot_id last,
                          const struct presence *presence);

/* Measurements that have no date yet, and the line in which they wait for one. */
#pragma once

#include <stddef.h>

#include "base/records.h"
#include "model/signal.h"
#include "trend/oximetry.h"

enum {
    READINGS_AT_ONCE = 5 /* with more, every observation in the line would grow */
};

struct readings {
    size_t count;
    struct signal_reading all[READINGS_AT_ONCE];
};

/* Its times are on the steady clock. */
struct observation {
    enum {
        OBSERVED_PHASE,
        OBSERVED_READING,
        OBSERVED_OXIMETRY,
        OBSERVED_PAP_INTERVAL,
        OBSERVED_PAP_NIGHT,
    } kind;
    double time_s;
    union {
        struct phase phase;
        struct readings readings;
        struct oximetry_tally oximetry; /* of a minute */
        struct pap_report report;
    };
    bool ripple_from_flow; /* of a phase: a flow sensor took the machine out of it */
};

/* All zero is empty. */
struct pending {
    struct observation *items;
    size_t first, end, room;
    bool overflowed;
};

/* When it is full, the oldest are dropped, and `overflowed` is set. */
void pending_add(struct pending *pending, const struct observation *observation);

/* Takes the oldest; false if there is none. */
bool pending_take(struct pending *pending, struct observation *observation);

static inline size_t pending_count(const struct pending *pending)
{
    return pending->end - pending->first;
}

/* NAN if there is none. */
double pending_oldest_s(const struct pending *pending);

/* Leaves it empty. */
void pending_finish(struct pending *pending);

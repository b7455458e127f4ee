/* Measurements that have no date yet, and the line in which they wait for one. */
#pragma once

#include <stddef.h>

#include "base/records.h"

/* Its times are on the steady clock. */
struct observation {
    enum {
        OBSERVED_PHASE,
        OBSERVED_READING,
        OBSERVED_PAP_INTERVAL,
        OBSERVED_PAP_NIGHT,
    } kind;
    double time_s;
    union {
        struct phase phase;
        struct concentrator_reading reading;
        struct pap_report report;
    };
};

/* All zero is empty. */
struct held {
    struct observation *items;
    size_t first, end, room;
    bool overflowed;
};

/* When it is full, the oldest are dropped, and the journal says so. */
void held_add(struct held *held, const struct observation *observation);

/* Takes the oldest; false if there is none. */
bool held_take(struct held *held, struct observation *observation);

static inline size_t held_count(const struct held *held)
{
    return held->end - held->first;
}

/* NAN if there is none. */
double held_oldest_s(const struct held *held);

/* Leaves it empty. */
void held_finish(struct held *held);

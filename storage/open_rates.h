/* The rates and readings that the open slot keeps for its medians. They go when it closes. */
#pragma once

#include "model/signal.h"
#include "sql/store.h"
#include "trend/hours.h"

struct open_reading {
    double time_s;
    struct signal_reading reading;
};

enum {
    UNSAVED_RATES_MAX = 96,     /* more than the shortest phases give between two saves */
    UNSAVED_READINGS_MAX = 128, /* the open slot is saved early when there are this many */
};

/* Those since the open slot was last saved, oldest first. */
struct unsaved_rates {
    struct timed_rate all[UNSAVED_RATES_MAX];
    struct open_reading readings[UNSAVED_READINGS_MAX];
    size_t count, reading_count;
};

static inline void unsaved_rates_clear(struct unsaved_rates *rates)
{
    rates->count = rates->reading_count = 0;
}

void store_put_open_rates(struct store *store, const struct unsaved_rates *rates);

/*
 * The breathing rates in a span, oldest first, for the caller to free. They are those of the stored
 * phases, and with `all` the others of the open slot too.
 */
MUST_CHECK struct timed_rate *store_rates(struct store *store, int64_t from_s, int64_t to_s,
                                          bool all, size_t *count);

/* A signal's readings before a time, for the caller to free. They are deleted from the store. */
MUST_CHECK double *store_take_open_readings(struct store *store, enum signal_id id,
                                            int64_t before_s, size_t *count);

void store_drop_open_rates(struct store *store, int64_t before_s);

/* In that span, open rates are deleted, and stored phases keep no rate but this reason. */
void store_withdraw_rates(struct store *store, int64_t from_s, int64_t to_s, const char *reason);

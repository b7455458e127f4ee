/* The rates of the open slot's phases that are not stored for good. They go when it closes. */
#pragma once

#include "sql/store.h"

struct open_rate {
    int64_t start_s;
    double duration_s, rate_bpm, heart_rate_bpm;
};

enum {
    UNSAVED_RATES_MAX = 96, /* more than the shortest phases give between two saves */
};

/* Those since the open slot was last saved, oldest first. */
struct unsaved_rates {
    struct open_rate all[UNSAVED_RATES_MAX];
    size_t count;
};

void store_put_open_rates(struct store *store, const struct unsaved_rates *rates);

/*
 * The phases in a span that have a breathing or heart rate, oldest first; the caller frees them.
 * They are the stored ones, and with `all` the others of the open slot too.
 */
MUST_CHECK struct open_rate *store_rates(struct store *store, int64_t from_s, int64_t to_s,
                                         bool all, size_t *count);

void store_drop_open_rates(struct store *store, int64_t before_s);

/* In that span, open rates are deleted, and stored phases keep no rate but this reason. */
void store_withdraw_rates(struct store *store, int64_t from_s, int64_t to_s, const char *reason);

/* When breathing was last seen, and the past breaks in it and outages of the gateway. */
#pragma once

#include "sql/store.h"
#include "trend/timeline.h"

enum gap_kind {
    GAP_BREAK,
    GAP_OUTAGE,
};

/* All zero if none was put. Its phase, run, vacant_s and reviewed_s are not stored. */
void store_put_presence(struct store *store, const struct presence *presence);
struct presence store_presence(struct store *store);

/* Also drops the gaps that ended more than BREAK_HISTORY_DAYS before this one, or after it. */
void store_put_gap(struct store *store, enum gap_kind kind, struct gap gap);

/*
 * Those that ended after `from_s`, oldest first; the caller frees them. One that may hold use which
 * was measured without a date is left out.
 */
MUST_CHECK struct gap *store_gaps(struct store *store, enum gap_kind kind, int64_t from_s,
                                  size_t *count);

/* Sets a timeline's presence. If the power is shared, its slots count outages as machine off. */
void store_add_presence(struct store *store, struct timeline *timeline);

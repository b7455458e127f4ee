/* What the rules on the breathing rate have concluded, and the limits set for this patient. */
#pragma once

#include "sql/store.h"
#include "trend/verdict.h"

void store_put_verdict(struct store *store, const struct verdict *verdict);

/* Both dates are included. The array is oldest first, and the caller frees it. */
MUST_CHECK struct verdict *store_verdicts(struct store *store, int32_t first_day, int32_t last_day,
                                          size_t *count);

void store_put_episode(struct store *store, const struct episode *episode);

/* The open episode that was reported last; or else the last of all; or else all zero. */
struct episode store_episode(struct store *store);

/* The same among those of one kind. */
struct episode store_episode_of(struct store *store, enum episode_kind kind);

/* A limit that is NAN is left to the config. */
void store_put_limits(struct store *store, struct rate_limits limits);

/* The patient's own limits, and `otherwise` for each that is not set. */
struct rate_limits store_limits(struct store *store, struct rate_limits otherwise);

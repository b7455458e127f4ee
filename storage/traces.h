/* The last days of the signals that have a limit. `key` names the signal. */
#pragma once

#include "sql/store.h"
#include "trend/trace.h"

/* The key of the breathing rate, which is not in the catalogue of signals. */
extern const char TRACE_RATE_KEY[];

/* Stores the steps from the last stored one on. */
void store_put_trace(struct store *store, const char *key, const struct trace *trace);

void store_trace(struct store *store, const char *key, struct trace *trace);

/* The steps up to `span_s` before the last, oldest first, for the caller to free. */
MUST_CHECK struct trace_step *store_last_steps(struct store *store, const char *key, int64_t span_s,
                                               size_t *count);

/* As trace_withdraw() does. */
void store_withdraw_trace(struct store *store, const char *key, int64_t from_s, int64_t to_s);

/* Of every signal. */
void store_drop_traces(struct store *store, int64_t before_s);

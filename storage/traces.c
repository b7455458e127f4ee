#include "storage/traces.h"

#include <string.h>

#include "storage/row.h"

const char TRACE_RATE_KEY[] = "rate_bpm";

/* clang-format off */
#define ROW struct trace_step
static const struct row_type steps = {"traces", sizeof(ROW), (const struct cell[]){
    CELL(INT64, start_s), CELL(REAL, duration_s), CELL(REAL, value), CELL(REAL, measured_s), {0},
}};
#undef ROW
/* clang-format on */

#define LAST_START "SELECT start_s FROM traces WHERE signal = ?1 ORDER BY start_s DESC LIMIT 1"

void store_put_trace(struct store *store, const char *key, const struct trace *trace)
{
    if (trace->count == 0)
        return;
    int64_t last_s = SQL_NUMBER(store, LAST_START, TEXT(key));
    for (const struct trace_step *step = trace->steps; step < trace->steps + trace->count; step++)
        if (step->start_s >= last_s)
            SQL_RUN(store, "REPLACE INTO traces VALUES (?1, ?2, ?3, ?4, ?5)", TEXT(key),
                    WHOLE(step->start_s), REAL(step->duration_s), REAL(step->value),
                    REAL(step->measured_s));
}

void store_trace(struct store *store, const char *key, struct trace *trace)
{
    size_t count;
    AUTO(free) struct trace_step *all = store_last_steps(store, key, INT32_MAX, &count);
    trace->count = count < TRACE_STEPS ? count : TRACE_STEPS;
    trace->reading_count = 0;
    memcpy(trace->steps, all + count - trace->count, trace->count * sizeof *all);
}

struct trace_step *store_last_steps(struct store *store, const char *key, int64_t span_s,
                                    size_t *count)
{
    return ROW_LOAD(store, &steps, count,
                    "WHERE signal = ?1 AND start_s >= (" LAST_START ") - ?2 ORDER BY start_s",
                    TEXT(key), WHOLE(span_s));
}

void store_withdraw_trace(struct store *store, const char *key, int64_t from_s, int64_t to_s)
{
    SQL_RUN(store,
            "DELETE FROM traces "
            "WHERE signal = ?1 AND start_s + max(duration_s, ?4) > ?2 AND start_s < ?3",
            TEXT(key), WHOLE(from_s), WHOLE(to_s), WHOLE(TRACE_STEP_S));
}

void store_drop_traces(struct store *store, int64_t before_s)
{
    SQL_RUN(store, "DELETE FROM traces WHERE start_s < ?1", WHOLE(before_s));
}

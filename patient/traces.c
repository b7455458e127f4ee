#include "patient/traces.h"

#include <string.h>

#include "storage/traces.h"

enum {
    KEEP_S = 3 * DAY_S /* the report draws two whole days */
};

static const char CLEARED_KEY[] = "cleared_rate_bpm";

void traces_load(struct patient *patient)
{
    store_trace(patient->store, TRACE_RATE_KEY, &patient->rate_trace);
    store_trace(patient->store, CLEARED_KEY, &patient->cleared_trace);
    for (int id = 0; id < SIGNAL_COUNT; id++)
        store_trace(patient->store, signal_catalogue[id].key, &patient->traces[id]);
}

void traces_save(struct transaction *work)
{
    store_put_trace(work->store, TRACE_RATE_KEY, &work->patient->rate_trace);
    store_put_trace(work->store, CLEARED_KEY, &work->patient->cleared_trace);
    for (int id = 0; id < SIGNAL_COUNT; id++)
        store_put_trace(work->store, signal_catalogue[id].key, &work->patient->traces[id]);
}

void traces_prune(struct transaction *work, int64_t now_s)
{
    store_drop_traces(work->store, now_s - KEEP_S);
}

void traces_forget(struct patient *patient)
{
    memset(&patient->rate_trace, 0, sizeof patient->rate_trace);
    memset(&patient->cleared_trace, 0, sizeof patient->cleared_trace);
    memset(patient->traces, 0, sizeof patient->traces);
    patient->judged_s = 0;
    patient->hour_watch.is_loaded = false;
}

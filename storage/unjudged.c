#include "storage/unjudged.h"

#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/stats.h"
#include "storage/measures.h"

enum {
    MIN_PHASES = 3 /* so that one wrong phase cannot set the median */
};

static void add_span(struct store *store, struct timeline *timeline, int64_t from_s, int64_t to_s)
{
    size_t count, rates = 0;
    AUTO(free) struct stored_phase *phases = store_phases(store, from_s, to_s, &count);
    AUTO(free) double *rates_bpm = memory_new(count, sizeof *rates_bpm);
    for (size_t i = 0; i < count; i++)
        if (!isnan(phases[i].rate_bpm))
            rates_bpm[rates++] = phases[i].rate_bpm;
    if (rates >= MIN_PHASES)
        timeline->unjudged[timeline->unjudged_count++] =
            (struct unjudged_rate){phases[count - 1].start_s, stats_median(rates_bpm, rates)};
}

void store_add_unjudged(struct store *store, struct timeline *timeline)
{
    size_t count = timeline->slot_count;
    if (count == 0)
        return;
    for (size_t i = count > SLOT_KINDS ? count - SLOT_KINDS : 0; i < count; i++) {
        const struct slot *slot = &timeline->slots[i];
        if (isnan(slot->rate_bpm) && slot->phases >= MIN_PHASES)
            add_span(store, timeline, slot->start_s, slot->end_s);
    }
    int64_t end_s = timeline->slots[count - 1].end_s;
    add_span(store, timeline, end_s, end_s + DAY_S);
}

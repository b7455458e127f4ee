#include "storage/unjudged.h"

#include <math.h>

#include "base/civil.h"
#include "base/stats.h"
#include "sql/sql.h"
#include "storage/open_rates.h"

enum {
    MIN_PHASES = 3 /* so that one wrong phase cannot set the median */
};

static void add_span(struct store *store, struct timeline *timeline, int64_t from_s, int64_t to_s)
{
    size_t count;
    AUTO(free) double *rates_bpm = store_rates(store, from_s, to_s, false, &count);
    if (count < MIN_PHASES)
        return;
    int64_t last_s =
        SQL_NUMBER(store, "SELECT max(start_s) FROM phases WHERE start_s < ?1", WHOLE(to_s));
    timeline->unjudged[timeline->unjudged_count++] =
        (struct unjudged_rate){last_s, stats_median(rates_bpm, count)};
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

#include "patient/slot_signals.h"

#include <assert.h>

#include "base/stats.h"

void slot_signals_add(struct patient *patient, struct signal_reading reading, double time_s,
                      bool is_in_use)
{
    const struct signal *signal = &signal_catalogue[reading.signal];
    struct open_slot *open = &patient->open;
    struct unsaved_rates *unsaved = &patient->rates;
    if (!signal_is_possible(signal, reading.value) || (signal->only_in_use && !is_in_use))
        return;
    signal_add(signal, &open->slot.values[reading.signal], &open->readings[reading.signal],
               reading.value);
    if (signal->summing == SUM_AS_MEDIAN) {
        assert(unsaved->reading_count < UNSAVED_READINGS_MAX);
        unsaved->readings[unsaved->reading_count++] = (struct open_reading){time_s, reading};
    }
}

void slot_signals_finish(struct store *store, struct slot *slot)
{
    for (int id = 0; id < SIGNAL_COUNT; id++) {
        if (signal_catalogue[id].summing != SUM_AS_MEDIAN)
            continue;
        size_t count;
        AUTO(free) double *values = store_take_open_readings(store, id, slot->end_s, &count);
        if (count > 0)
            slot->values[id] = stats_median(values, count);
    }
}

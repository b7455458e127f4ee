#include "uplink/message/signals.h"

#include <math.h>

#include "base/cleanup.h"

static const char RELEASED_HEART_RATE[] = "heart_rate_bpm";
static const char *const RELEASED_IN_CONCENTRATOR[] = {
    "purity_percent", "flow_l_min", "running_h", "alarm_bits", "lowest_purity_percent",
};

json_t *message_signals(const struct slot *slot)
{
    json_t *signals = json_object();
    for (int id = 0; id < SIGNAL_COUNT; id++) {
        const struct signal *signal = &signal_catalogue[id];
        if (isfinite(slot->values[id]))
            json_put(signals, signal->key,
                     signal->summing == SUM_AS_BITS
                         ? json_integer(llround(slot->values[id]))
                         : json_measure(slot->values[id], signal->decimals));
    }
    return signals;
}

/* False if it is unknown, and then it is set to null. */
static bool copy_signal(json_t *to, const json_t *from, const char *key)
{
    json_t *value = json_object_get(from, key);
    json_object_set(to, key, value ? value : json_null());
    return value != NULL;
}

void message_add_released_signals(json_t *data)
{
    const json_t *signals = json_object_get(data, "signals");
    json_auto_t *concentrator = json_object();
    bool has_any = false;
    for (size_t i = 0; i < COUNT_OF(RELEASED_IN_CONCENTRATOR); i++)
        has_any |= copy_signal(concentrator, signals, RELEASED_IN_CONCENTRATOR[i]);
    copy_signal(data, signals, RELEASED_HEART_RATE);
    json_object_set(data, "concentrator", has_any ? concentrator : json_null());
}

json_t *message_signals_of(const json_t *data)
{
    json_t *signals = json_object_get(data, "signals");
    if (signals)
        return json_incref(signals);
    signals = json_object();
    json_object_update(signals, json_object_get(data, "concentrator"));
    copy_signal(signals, data, RELEASED_HEART_RATE);
    return signals;
}

#include "daemon/profile.h"

json_t *profile_waveform(struct waveform waveform)
{
    json_t *values = json_array();
    json_t *breaths = json_array();
    for (size_t i = 0; i < waveform.count; i++)
        json_array_append_new(values, json_measure(waveform.values[i], waveform.decimals));
    for (size_t i = 0; i < waveform.breaths; i++)
        json_array_append_new(breaths, json_measure(waveform.breaths_s[i], 2));
    return json_pack("{so so ss so so}", "start_s", json_measure(waveform.start_s, 3), "rate_hz",
                     json_measure(waveform.rate_hz, 6), "unit", waveform.unit, "values", values,
                     "breaths_s", breaths);
}

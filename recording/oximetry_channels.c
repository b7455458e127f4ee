#include "recording/oximetry_channels.h"

#include <math.h>

#include "base/civil.h"

const char *const spo2_labels[] = {"spo2",         "spo2 1s",    "sao2",   "oxygen saturation",
                                   "oxygen level", "saturation", "o2 sat", "osat",
                                   "sats",         NULL};
const char *const pulse_labels[] = {"pulse",      "pulse 1s", "pulse rate", "pr",
                                    "heart rate", "hr",       NULL};

static const struct channel_role roles[] = {
    {"spo2", spo2_labels, .is_reading = true},
    {"pulse", pulse_labels, .optional = true, .supplementary = true, .is_reading = true},
    {0},
};

struct source *oximetry_select_channels(struct recording *recording, struct error *error)
{
    const char *name = recording_info(recording)->name;
    bool is_named = recording_has(recording, roles);
    struct source *source = recording_select(recording, roles, error);
    if (!source)
        return NULL;
    /* A lone channel may be a pulse or a purity, whose values would pass for saturations. */
    if (!is_named)
        error_set(error, "%s: '%s' is not labelled as the spo2; if it is, give --channel spo2=%d",
                  name, recording_selected(recording, 0)->label,
                  recording_selected(recording, 0)->number);
    else if (source->rate_hz * MINUTE_S < 0.95)
        error_set(error,
                  "%s: its readings are %.0f s apart, and a night's figures need one a minute; "
                  "breathctl trend reads spot checks",
                  name, 1 / source->rate_hz);
    else
        return source;
    return NULL;
}

struct oximeter_reading oximetry_reading_at(const struct source *source, const struct block *block,
                                            size_t at)
{
    return (struct oximeter_reading){
        .time_s = block->start_s + (double)at / source->rate_hz,
        .duration_s = 1 / source->rate_hz,
        .spo2_percent = block->samples[0][at],
        .pulse_bpm = source->channels > 1 ? block->samples[1][at] : NAN,
    };
}

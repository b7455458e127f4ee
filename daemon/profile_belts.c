/* Inductance belts: thorax, abdomen and, if there is one, a posture input. */
#include <math.h>

#include "base/memory.h"
#include "daemon/journal.h"
#include "daemon/profile.h"
#include "dsp/belts/monitor.h"
#include "recording/belts_calibration.h"
#include "recording/belts_channels.h"
#include "sim/belts.h"

struct belts {
    struct profile_listener listener;
    struct belts_monitor *monitor;
    struct belts_phase last;
};

static struct source *simulate(const struct config *config)
{
    return belts_simulator_open(&config->simulator, &config->belts_simulator);
}

static struct source *select_belts(struct recording *recording, struct config *config,
                                   struct error *error)
{
    struct source *source = recording_select(recording, belts_roles(false), error);
    if (source)
        belts_adopt_posture_words(recording, &config->belts);
    if (source && !recording_selected(recording, BELTS_POSTURE))
        source->channels = BELTS_POSTURE;
    return source;
}

static void on_phase(const struct belts_phase *phase, void *context)
{
    struct belts *belts = context;
    belts->last = *phase;
    belts->listener.on_phase(&phase->phase, belts->listener.context);
}

static void *start(const struct config *config, struct profile_listener listener,
                   const struct source *source, struct error *error)
{
    if (!belts_check_rate(source->rate_hz, error))
        return NULL;
    const struct belts_settings *settings = &config->belts;
    struct belts_calibration calibration;
    struct error problem;
    /* The rates need no calibration, so a damaged one is no reason to stop monitoring. */
    if (!belts_calibration_read(settings->calibration_file, &calibration, &problem))
        journal_log(EVENT_SAMPLING, NULL,
                    "Reading the belts uncalibrated: %s. Remove that file and calibrate again.",
                    problem.text);

    struct belts *belts = memory_new(1, sizeof *belts);
    belts->listener = listener;
    belts->last.posture = settings->posture;
    belts->monitor =
        belts_monitor_new(settings, &calibration, source->rate_hz, source->channels > BELTS_POSTURE,
                          (struct belts_listener){on_phase, .context = belts});
    return belts;
}

static void feed(void *context, const struct block *block)
{
    belts_monitor_feed(((struct belts *)context)->monitor, block);
}

static void stop(void *context)
{
    struct belts *belts = context;
    belts_monitor_finish(belts->monitor);
    belts_monitor_free(belts->monitor);
    free(belts);
}

static void describe(const void *context, json_t *phase, bool with_waveform)
{
    const struct belts *belts = context;
    const struct belts_phase *last = &belts->last;
    json_object_set_new(phase, "posture", json_string(posture_names[last->posture]));
    json_object_set_new(phase, "calibrated", json_boolean(last->calibrated));
    json_object_set_new(phase, "tidal_volume_l",
                        json_measure(last->calibrated ? last->tidal_volume : NAN, 3));
    struct belts_view view = belts_monitor_view(belts->monitor);
    if (with_waveform)
        json_put(phase, "waveform",
                 profile_waveform((struct waveform){
                     view.start_s, BELTS_TICK_HZ, last->calibrated ? "L" : "arbitrary", 6,
                     view.volume, view.count, view.breaths_s, view.breaths}));
}

const struct profile belts_profile = {simulate, select_belts, start, feed, stop, describe};

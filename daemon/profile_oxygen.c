/* Oxygen therapy: one differential pressure sensor on the tubing. */
#include "daemon/profile.h"
#include "dsp/oxygen/monitor.h"
#include "recording/oxygen_channels.h"
#include "sim/oxygen.h"

static struct source *simulate(const struct config *config)
{
    return oxygen_simulator_open(&config->simulator);
}

static struct source *select_signal(struct recording *recording, struct config *config,
                                    struct error *error)
{
    (void)config;
    return recording_select(recording, oxygen_roles, error);
}

static void *start(const struct config *config, struct profile_listener listener,
                   const struct source *source, struct error *error)
{
    (void)error;
    return oxygen_monitor_new(&config->oxygen, source->rate_hz, listener.on_phase,
                              listener.context);
}

static void feed(void *monitor, const struct block *block)
{
    oxygen_monitor_feed(monitor, block);
}

static void stop(void *monitor)
{
    oxygen_monitor_free(monitor);
}

static void describe(const void *monitor, json_t *phase, bool with_waveform)
{
    struct oxygen_view view = oxygen_monitor_view(monitor);
    json_object_set_new(phase, "amplitude_pa", json_measure(view.amplitude_pa, 2));
    json_object_set_new(phase, "machine_period_s", json_measure(view.machine_period_s, 2));
    if (with_waveform)
        json_put(phase, "waveform",
                 profile_waveform((struct waveform){view.start_s, view.rate_hz, "Pa", 3,
                                                    view.pressure_pa, view.count, view.breaths_s,
                                                    view.breaths}));
}

const struct profile oxygen_profile = {simulate, select_signal, start, feed, stop, describe};

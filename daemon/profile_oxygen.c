/* Oxygen therapy: one differential pressure sensor on the tubing. */
#include "daemon/daemon.h"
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

static void on_phase(const struct phase *phase, void *daemon)
{
    sampler_phase(daemon, phase);
}

static void *start(struct daemon *daemon, const struct source *source, struct error *error)
{
    (void)error;
    return oxygen_monitor_new(&daemon->config.oxygen, source->rate_hz, on_phase, daemon);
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
    if (!with_waveform)
        return;
    json_t *values = json_array();
    json_t *breaths = json_array();
    for (size_t i = 0; i < view.count; i++)
        json_array_append_new(values, json_measure(view.pressure_pa[i], 3));
    for (size_t i = 0; i < view.breaths; i++)
        json_array_append_new(breaths, json_measure(view.breaths_s[i], 2));
    json_object_set_new(phase, "waveform",
                        json_pack("{so so ss so so}", "start_s", json_measure(view.start_s, 3),
                                  "rate_hz", json_measure(view.rate_hz, 6), "unit", "Pa", "values",
                                  values, "breaths_s", breaths));
}

const struct profile oxygen_profile = {simulate, select_signal, start, feed, stop, describe};

/* Oxygen therapy: a differential pressure sensor on the tubing, and perhaps a flow sensor. */
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "daemon/profile.h"
#include "dsp/oxygen/monitor.h"
#include "patient/setups.h"
#include "recording/oxygen_channels.h"
#include "sim/oxygen.h"
#include "storage/tubing.h"

/* What the monitor has learnt is stored this often, and at once if it moves by these shares. */
static const double SAVE_INTERVAL_S = 8 * HOUR_S;
static const double TURN_MOVED = 0.02;
static const double BREATH_MOVED = 0.5;

struct oxygen_session {
    struct oxygen_monitor *monitor;
    struct profile_listener listener;
    struct tubing_memory saved;
    double saved_s; /* counted as in struct block */
};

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

static bool has_moved(double value, double saved, double share)
{
    return isnan(value) != isnan(saved) || fabs(value - saved) > share * fmin(value, saved);
}

static void on_phase(const struct phase *phase, void *context)
{
    struct oxygen_session *session = context;
    session->listener.on_phase(phase, session->listener.context);
    struct tubing_memory memory;
    oxygen_monitor_remember(session->monitor, &memory);
    if (has_moved(memory.turn_s, session->saved.turn_s, TURN_MOVED) ||
        has_moved(memory.breath_pa, session->saved.breath_pa, BREATH_MOVED) ||
        phase->start_s - session->saved_s >= SAVE_INTERVAL_S) {
        session->saved = memory;
        session->saved_s = phase->start_s;
        setups_keep_tubing(session->listener.patient, &memory);
    }
}

static void *start(const struct config *config, struct profile_listener listener,
                   const struct source *source, struct error *error)
{
    (void)error;
    struct oxygen_session *session = memory_new(1, sizeof *session);
    session->listener = listener;
    struct oxygen_settings settings = config->oxygen;
    settings.has_flow = source->channels > OXYGEN_FLOW;
    session->monitor = oxygen_monitor_new(&settings, source->rate_hz, on_phase, session);
    store_tubing(listener.patient->store, &session->saved);
    oxygen_monitor_recall(session->monitor, &session->saved);
    return session;
}

static void feed(void *context, const struct block *block)
{
    const struct oxygen_session *session = context;
    oxygen_monitor_feed(session->monitor, block);
}

static void stop(void *context)
{
    struct oxygen_session *session = context;
    oxygen_monitor_free(session->monitor);
    free(session);
}

static struct oxygen_view view_of(const void *session)
{
    return oxygen_monitor_view(((const struct oxygen_session *)session)->monitor);
}

static void describe(const void *session, json_t *phase, bool with_waveform)
{
    struct oxygen_view view = view_of(session);
    json_object_set_new(phase, "amplitude_pa", json_measure(view.amplitude_pa, 2));
    json_object_set_new(phase, "machine_period_s", json_measure(view.machine_period_s, 2));
    json_object_set_new(phase, "machine_pa", json_measure(view.machine_pa, 2));
    json_object_set_new(phase, "machine_learnt", json_boolean(view.machine_learnt));
    json_object_set_new(phase, "margin", json_measure(view.margin, 1));
    if (with_waveform)
        json_put(phase, "waveform",
                 profile_waveform((struct waveform){view.start_s, view.rate_hz, "Pa", 3,
                                                    view.pressure_pa, view.count, view.breaths_s,
                                                    view.breaths}));
}

const struct profile oxygen_profile = {simulate, select_signal, start,  feed,
                                       stop,     describe,      view_of};

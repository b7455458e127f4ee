/* CPAP and bilevel therapy: the flow and the pressure in the patient's tube. */

#include "base/civil.h"
#include "base/memory.h"
#include "daemon/profile.h"
#include "dsp/pap/monitor.h"
#include "dsp/pap/window.h"
#include "recording/pap_channels.h"
#include "sim/pap.h"

/* To say that a night went unused, it must have been watched from 20:00 or before until noon. */
static const double WHOLE_NIGHT_S = 16 * HOUR_S;

/* A phase's flow and breaths, for whoever is watching. */
struct flow_trace {
    double start_s;
    float flow_l_s[PAP_PHASE_S * PAP_TICK_HZ];
    double breaths_s[PAP_PHASE_S]; /* counted from start_s; one a second is the fastest rate */
    size_t count, breaths;
};

struct pap_watch {
    struct profile_listener listener;
    struct pap_monitor *monitor;
    struct flow_trace trace, last_trace;
    bool stopping;
};

static struct source *simulate(const struct config *config)
{
    return pap_simulator_open(&config->simulator, &config->pap_simulator, &config->pap);
}

static struct source *select_channels(struct recording *recording, struct config *config,
                                      struct error *error)
{
    config->pap.inputs = PAP_INPUTS_DETECT;
    return pap_select_channels(recording, &config->pap, error);
}

static void on_tick(void *context, const struct pap_tick *tick)
{
    struct flow_trace *trace = &((struct pap_watch *)context)->trace;
    /* After a break within the phase, only what follows it is shown. */
    if (trace->count == 0 ||
        tick->time_s > trace->start_s + ((double)trace->count + 1) * PAP_TICK_S)
        *trace = (struct flow_trace){.start_s = tick->time_s};
    if (trace->count < COUNT_OF(trace->flow_l_s))
        trace->flow_l_s[trace->count++] = (float)tick->flow_l_s;
}

static void on_breath(void *context, const struct pap_breath *breath)
{
    struct flow_trace *trace = &((struct pap_watch *)context)->trace;
    double next_s = breath->start_s + pap_breath_duration_s(breath) - trace->start_s;
    if (next_s >= 0 && trace->breaths < COUNT_OF(trace->breaths_s))
        trace->breaths_s[trace->breaths++] = next_s;
}

static void on_phase(void *context, const struct phase *phase)
{
    struct pap_watch *watch = context;
    watch->last_trace = watch->trace;
    watch->trace.count = watch->trace.breaths = 0;
    watch->listener.on_phase(phase, watch->listener.context);
}

static void on_interval(void *context, const struct pap_report *report)
{
    struct pap_watch *watch = context;
    if (report->observed_s > 0)
        watch->listener.on_pap_report(report, false, watch->listener.context);
}

static void on_night(void *context, const struct pap_report *report)
{
    struct pap_watch *watch = context;
    bool whole = !watch->stopping && report->end_s - report->start_s >= WHOLE_NIGHT_S;
    if (report->observed_s > 0 || whole)
        watch->listener.on_pap_report(report, true, watch->listener.context);
}

static int32_t night_of(void *context, double time_s)
{
    struct pap_watch *watch = context;
    return pap_night(watch->listener.wall_s(time_s, watch->listener.context));
}

static void *start(const struct config *config, struct profile_listener listener,
                   const struct source *source, struct error *error)
{
    (void)error;
    struct pap_watch *watch = memory_new(1, sizeof *watch);
    const struct pap_listener own = {
        .context = watch,
        .tick = on_tick,
        .breath = on_breath,
        .phase = on_phase,
        .interval = on_interval,
        .night = on_night,
        .night_of = night_of,
    };
    watch->listener = listener;
    watch->monitor = pap_monitor_new(&config->pap, source->rate_hz, source->channels, &own);
    return watch;
}

static void feed(void *watch, const struct block *block)
{
    pap_monitor_push(((struct pap_watch *)watch)->monitor, block);
}

static void stop(void *context)
{
    struct pap_watch *watch = context;
    watch->stopping = true;
    pap_monitor_finish(watch->monitor);
    pap_monitor_free(watch->monitor);
    free(watch);
}

static void describe(const void *watch, json_t *phase, bool with_waveform)
{
    const struct flow_trace *trace = &((const struct pap_watch *)watch)->last_trace;
    if (with_waveform)
        json_put(phase, "waveform",
                 profile_waveform((struct waveform){trace->start_s, PAP_TICK_HZ, "L/s", 3,
                                                    trace->flow_l_s, trace->count, trace->breaths_s,
                                                    trace->breaths}));
}

const struct profile pap_profile = {simulate, select_channels, start, feed, stop, describe};

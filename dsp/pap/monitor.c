/*
 * resampler -> circuit -> leak -> splitter and scorer -> window and tallies
 *
 * Observed time is the sum of the breaths, each with the pause or apnea that follows it. So an
 * apnea counts once breathing resumes, and a stillness that ends any other way never does.
 */
#include "dsp/pap/monitor.h"

#include <assert.h>
#include <math.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/units.h"
#include "dsp/pap/circuit.h"
#include "dsp/pap/leak.h"
#include "dsp/pap/resampler.h"
#include "dsp/pap/tally.h"
#include "dsp/pap/window.h"

/* Half the lowest pressure that a device can be set to. */
static const double THERAPY_PRESSURE_PA = 1.5 * PA_PER_CMH2O;
/* A deep breath can pull the pressure under that, but not for this long. */
static const double PRESSURE_LAG_S = 1;
/* With no pressure, more flow than this is a blower with nothing to push against. */
static const double BLOWER_FLOW_L_S = 0.3;
/* 85 L/min at 10 cmH2O: the mask is off, or so far off that breaths cannot be measured. */
static const double OPEN_MASK_BETA = 0.045;
/* After a break this long the mask, the posture and the depth of sleep are all new. */
static const double BASELINE_LIFE_S = 10 * MINUTE_S;

struct pap_monitor {
    struct pap_settings settings;
    struct pap_listener listener;
    struct pap_resampler resampler;
    struct pap_circuit circuit;
    struct pap_leak leak;
    struct pap_splitter splitter;
    struct pap_scorer scorer;
    struct pap_window window;
    struct pap_tally interval, night;
    int32_t night_id;
    bool started;
    bool clipped;                  /* the latest block */
    double flow_l_s, flow_since_s; /* the latest reading, and since when it has been just that */
    double lagged_pressure_pa;     /* NAN after a gap */
    double last_breath_s;          /* when it ended; NAN once its baseline is forgotten */
    double end_s;                  /* of the latest tick to pass every stage */
};

#define NOTIFY(monitor, what, argument)                                      \
    do {                                                                     \
        if ((monitor)->listener.what)                                        \
            (monitor)->listener.what((monitor)->listener.context, argument); \
    } while (0)

static bool is_breathing(const struct pap_monitor *monitor)
{
    return !isnan(monitor->splitter.start.time_s) && monitor->scorer.has_breathed;
}

static struct pap_report close_tally(struct pap_monitor *monitor, struct pap_tally *tally,
                                     double end_s)
{
    if (is_breathing(monitor))
        pap_tally_observe(tally, monitor->splitter.start.time_s, end_s);
    return pap_tally_report(tally, end_s);
}

static void close_interval(struct pap_monitor *monitor, double end_s)
{
    struct pap_report report = close_tally(monitor, &monitor->interval, end_s);
    NOTIFY(monitor, interval, &report);
    pap_tally_init(&monitor->interval, end_s);
}

static void close_night(struct pap_monitor *monitor, double end_s)
{
    struct pap_report report = close_tally(monitor, &monitor->night, end_s);
    if (report.observed_s > 0) {
        report.start_s = monitor->night.first_observed_s;
        report.end_s = monitor->night.last_observed_s;
    }
    NOTIFY(monitor, night, &report);
    pap_tally_init(&monitor->night, end_s);
}

static int32_t night_of(const struct pap_monitor *monitor, double time_s)
{
    const struct pap_listener *listener = &monitor->listener;
    return listener->night_of ? listener->night_of(listener->context, time_s) : 0;
}

static void close_phase(struct pap_monitor *monitor)
{
    double start_s = monitor->window.start_s;
    double end_s = start_s + PAP_PHASE_S;
    struct phase phase =
        pap_window_phase(&monitor->window, pap_scorer_apnea_since(&monitor->scorer, start_s));
    NOTIFY(monitor, phase, &phase);
    monitor->window = (struct pap_window){.start_s = end_s};

    if (end_s - monitor->interval.start_s >= monitor->settings.report_interval_min * MINUTE_S)
        close_interval(monitor, end_s);
    int32_t night_id = night_of(monitor, end_s);
    if (night_id != monitor->night_id)
        close_night(monitor, end_s);
    monitor->night_id = night_id;
}

static void close_phases_until(struct pap_monitor *monitor, double time_s)
{
    while (time_s + PAP_TICK_S / 2 > monitor->window.start_s + PAP_PHASE_S)
        close_phase(monitor);
}

/* A fault, unless REASON_NONE, makes the tick unusable. */
static void count_tick(struct pap_monitor *monitor, double time_s, enum therapy_state state,
                       enum phase_reason fault)
{
    close_phases_until(monitor, time_s);
    monitor->window.ticks[fault ? THERAPY_UNUSABLE : state]++;
    if (fault)
        monitor->window.fault = fault;
    monitor->end_s = time_s + PAP_TICK_S;
    if (time_s - monitor->last_breath_s > BASELINE_LIFE_S) {
        pap_scorer_init(&monitor->scorer);
        monitor->last_breath_s = NAN;
    }
}

static void take_event(struct pap_monitor *monitor, const struct pap_event *event)
{
    pap_tally_add_event(&monitor->interval, event);
    pap_tally_add_event(&monitor->night, event);
    NOTIFY(monitor, event, event);
}

static void take_breath(struct pap_monitor *monitor, const struct pap_breath *breath)
{
    monitor->last_breath_s = breath->start_s + pap_breath_duration_s(breath);
    pap_tally_observe(&monitor->interval, breath->start_s, monitor->last_breath_s);
    pap_tally_observe(&monitor->night, breath->start_s, monitor->last_breath_s);

    /* A breath that ends in an apnea says nothing of the rate. */
    if (!pap_scorer_apnea_since(&monitor->scorer, breath->start_s + breath->inspiration_s)) {
        pap_window_add_breath(&monitor->window, breath);
        pap_tally_add_breath(&monitor->interval, breath);
        pap_tally_add_breath(&monitor->night, breath);
    }
    NOTIFY(monitor, breath, breath);

    struct pap_event event;
    if (pap_scorer_push_breath(&monitor->scorer, breath, &event))
        take_event(monitor, &event);
}

static void interrupt_breathing(struct pap_monitor *monitor)
{
    pap_splitter_init(&monitor->splitter);
    pap_scorer_interrupt(&monitor->scorer);
}

/* Asked only under pressure: at rest, a good sensor may well read one value, or its lowest. */
static enum phase_reason sensor_fault(const struct pap_monitor *monitor, double time_s)
{
    if (monitor->clipped)
        return REASON_CLIPPED;
    return time_s - monitor->flow_since_s > PAP_LONGEST_EVENT_S ? REASON_STUCK : REASON_NONE;
}

static void take_patient_tick(struct pap_monitor *monitor, const struct pap_tick *tick)
{
    if (tick->beta > OPEN_MASK_BETA ||
        tick->time_s - monitor->splitter.start.time_s > PAP_LONGEST_EVENT_S)
        interrupt_breathing(monitor);
    if (is_breathing(monitor))
        count_tick(monitor, tick->time_s, THERAPY_IN_USE, REASON_NONE);
    else
        count_tick(monitor, tick->time_s, THERAPY_IDLE, sensor_fault(monitor, tick->time_s));
    NOTIFY(monitor, tick, tick);

    struct pap_event event;
    if (pap_scorer_push_tick(&monitor->scorer, tick, &event))
        take_event(monitor, &event);
    struct pap_breath breath;
    if (pap_splitter_push(&monitor->splitter, tick, monitor->scorer.volume_l.usual, &breath))
        take_breath(monitor, &breath);
    if (is_breathing(monitor)) {
        pap_tally_add_tick(&monitor->interval, tick, &monitor->settings);
        pap_tally_add_tick(&monitor->night, tick, &monitor->settings);
    }
}

static void end_session(struct pap_monitor *monitor)
{
    if (monitor->leak.waiting > 0) {
        struct pap_tick tick;
        while (pap_leak_drain(&monitor->leak, &tick))
            take_patient_tick(monitor, &tick);
        pap_leak_init(&monitor->leak);
    }
    interrupt_breathing(monitor);
}

static void take_gap(void *context)
{
    struct pap_monitor *monitor = context;
    end_session(monitor);
    monitor->lagged_pressure_pa = NAN;
}

static bool is_under_pressure(struct pap_monitor *monitor, double pressure_pa)
{
    double *lagged_pa = &monitor->lagged_pressure_pa;
    if (isnan(*lagged_pa))
        *lagged_pa = pressure_pa;
    *lagged_pa += (pressure_pa - *lagged_pa) * (PAP_TICK_S / PRESSURE_LAG_S);
    /* Left to decay all day, it would reach the denormal numbers, which are slow. */
    if (*lagged_pa < 1)
        *lagged_pa = 0;
    return *lagged_pa >= THERAPY_PRESSURE_PA;
}

static void take_values(void *context, double time_s, const double *values)
{
    struct pap_monitor *monitor = context;
    struct pap_tick tick = pap_circuit_read(&monitor->circuit, time_s, values);
    if (tick.flow_l_s != monitor->flow_l_s)
        monitor->flow_since_s = time_s;
    monitor->flow_l_s = tick.flow_l_s;

    if (!is_under_pressure(monitor, tick.pressure_pa)) {
        end_session(monitor);
        count_tick(monitor, time_s, tick.flow_l_s > BLOWER_FLOW_L_S ? THERAPY_IDLE : THERAPY_OFF,
                   isnan(tick.pressure_pa) ? REASON_UNKNOWN_PRESSURE : REASON_NONE);
    } else if (monitor->settings.inputs == PAP_PATIENT_FLOW ||
               pap_leak_push(&monitor->leak, &tick)) {
        take_patient_tick(monitor, &tick);
    }
}

struct pap_monitor *pap_monitor_new(const struct pap_settings *settings, double rate_hz,
                                    size_t channels, const struct pap_listener *listener)
{
    assert(channels == 2 || (channels == 3 && settings->inputs == PAP_VENTURI));
    struct pap_monitor *monitor = memory_new(1, sizeof *monitor);
    monitor->settings = *settings;
    monitor->listener = *listener;
    monitor->resampler = (struct pap_resampler){
        .rate_hz = rate_hz,
        .channels = channels,
        .tick = take_values,
        .gap = take_gap,
        .context = monitor,
    };
    pap_circuit_init(&monitor->circuit, settings, channels);
    pap_leak_init(&monitor->leak);
    pap_splitter_init(&monitor->splitter);
    pap_scorer_init(&monitor->scorer);
    pap_tally_init(&monitor->interval, 0);
    pap_tally_init(&monitor->night, 0);
    monitor->lagged_pressure_pa = NAN;
    monitor->last_breath_s = NAN;
    return monitor;
}

void pap_monitor_free(struct pap_monitor *monitor)
{
    free(monitor);
}

void pap_monitor_push(struct pap_monitor *monitor, const struct block *block)
{
    /* Not sooner: a source knows its origin only once it has given a block. */
    if (!monitor->started)
        monitor->night_id = night_of(monitor, 0);
    monitor->started = true;
    monitor->clipped = block->clipped;
    pap_resampler_push(&monitor->resampler, block);
}

void pap_monitor_finish(struct pap_monitor *monitor)
{
    pap_resampler_finish(&monitor->resampler);
    end_session(monitor);
    close_phases_until(monitor, monitor->end_s);
    if (monitor->end_s > monitor->interval.start_s + PAP_TICK_S / 2)
        close_interval(monitor, monitor->end_s);
    if (monitor->end_s > monitor->night.start_s + PAP_TICK_S / 2)
        close_night(monitor, monitor->end_s);
}

#include "dsp/belts/monitor.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "dsp/belts/flow.h"
#include "dsp/belts/posture.h"
#include "dsp/belts/resampler.h"
#include "dsp/belts/spectrum.h"
#include "dsp/belts/verdict.h"

/* No belt reads more. Beyond it, squares would overflow a float. */
static const double MAX_VOLUME = 1e15;

enum {
    MIN_STRETCH_TICKS = 19 * BELTS_TICK_HZ, /* of a phase: two thirds, less the filter's ends */
    MAX_GAP_TICKS = DAY_S * BELTS_TICK_HZ,
};

struct belts_monitor {
    struct belts_settings settings;
    struct belts_calibration calibration; /* a posture that had none gets the ratio at first use */
    struct belts_listener listener;
    bool has_posture;

    struct belts_resampler resampler;
    struct posture_tracker tracker;
    struct belts_evaluator evaluator;
    struct fir flow_filter;

    /* The phase before, then this one so far. NAN is a gap. */
    float volume[MAX_STRETCH_TICKS], abdomen[MAX_STRETCH_TICKS];
    enum posture postures[MAX_STRETCH_TICKS];
    int count;
    int64_t next_tick;
    double clipped_until_s;
    struct stretch stretch;
    struct belts_view view;
};

static bool is_calibrated(const struct belts_monitor *monitor, enum posture posture)
{
    return monitor->calibration.postures[posture].method != BELTS_UNCALIBRATED;
}

/* Of the unbroken runs, takes the one with most of the phase in it. Returns its end, or 0. */
static int take_stretch(struct belts_monitor *monitor)
{
    for (int start = 0, end = 0; end <= MAX_STRETCH_TICKS; end++) {
        if (end < MAX_STRETCH_TICKS && !isnan(monitor->volume[end]))
            continue;
        int lead = start < PHASE_TICKS ? PHASE_TICKS - start : 0;
        if (end - start - lead >= MIN_STRETCH_TICKS) {
            struct stretch *stretch = &monitor->stretch;
            stretch->count = end - start;
            stretch->lead = lead;
            for (int i = start; i < end; i++) {
                stretch->volume[i - start] = monitor->volume[i] - monitor->volume[start];
                stretch->abdomen[i - start] = monitor->abdomen[i] - monitor->abdomen[start];
            }
            return end;
        }
        start = end + 1;
    }
    return 0;
}

static void keep_view(struct belts_monitor *monitor, double end_s)
{
    const struct stretch *stretch = &monitor->stretch;
    size_t count = (size_t)(stretch->count - stretch->lead);
    monitor->view =
        (struct belts_view){end_s - (double)count / BELTS_TICK_HZ, stretch->volume + stretch->lead,
                            count, monitor->evaluator.breaths_s, monitor->evaluator.breaths};
}

static void close_phase(struct belts_monitor *monitor, double duration_s)
{
    int end = take_stretch(monitor);
    enum posture posture = monitor->postures[(end ? end : MAX_STRETCH_TICKS) - 1];
    double start_s = (double)monitor->next_tick / BELTS_TICK_HZ - BELTS_PHASE_S;
    struct belts_phase result = {
        .phase = {start_s, duration_s, THERAPY_UNUSABLE, .rate_bpm = NAN, .heart_rate_bpm = NAN},
        .tidal_volume = NAN,
        .posture = posture,
        .calibrated = is_calibrated(monitor, posture),
    };
    monitor->view = (struct belts_view){.start_s = start_s};
    if (end == 0) {
        result.phase.reason = REASON_GAP;
    } else if (monitor->clipped_until_s > start_s) {
        result.phase.reason = REASON_CLIPPED;
    } else {
        belts_evaluate(&monitor->evaluator, &monitor->stretch, &result);
        keep_view(monitor, start_s + (double)(end - PHASE_TICKS) / BELTS_TICK_HZ);
    }

    flow_filter_tune(&monitor->flow_filter, &result.phase);
    monitor->listener.on_phase(&result, monitor->listener.context);
}

/* A phase's worth, as far as the flow's filter can reach. */
static void give_waves(const struct belts_monitor *monitor)
{
    int end = MAX_STRETCH_TICKS - FLOW_REACH_TICKS;
    for (int at = end - PHASE_TICKS; at < end && monitor->listener.on_wave; at++) {
        if (isnan(monitor->volume[at]))
            continue;
        struct belts_wave wave = {
            .time_s = (double)(monitor->next_tick - MAX_STRETCH_TICKS + at) / BELTS_TICK_HZ,
            .volume = monitor->volume[at],
            .flow = flow_at(&monitor->flow_filter, &monitor->volume[at]),
            .posture = monitor->postures[at],
            .calibrated = is_calibrated(monitor, monitor->postures[at]),
        };
        monitor->listener.on_wave(&wave, monitor->listener.context);
    }
}

static void push(struct belts_monitor *monitor, double volume, double abdomen, enum posture posture)
{
    if (monitor->count == MAX_STRETCH_TICKS) {
        memcpy(monitor->volume, monitor->volume + PHASE_TICKS, sizeof monitor->volume / 2);
        memcpy(monitor->abdomen, monitor->abdomen + PHASE_TICKS, sizeof monitor->abdomen / 2);
        memcpy(monitor->postures, monitor->postures + PHASE_TICKS, sizeof monitor->postures / 2);
        monitor->count = PHASE_TICKS;
    }
    monitor->volume[monitor->count] = (float)volume;
    monitor->abdomen[monitor->count] = (float)abdomen;
    monitor->postures[monitor->count++] = posture;
    monitor->next_tick++;
}

static void push_gap(struct belts_monitor *monitor)
{
    push(monitor, NAN, NAN, monitor->postures[monitor->count - 1]);
}

static void close_phase_if_due(struct belts_monitor *monitor)
{
    if (monitor->count < MAX_STRETCH_TICKS)
        return;
    close_phase(monitor, BELTS_PHASE_S);
    give_waves(monitor);
}

static void skip_to(struct belts_monitor *monitor, int64_t tick)
{
    for (int skipped = 1; monitor->next_tick < tick; skipped++) {
        push_gap(monitor);
        close_phase_if_due(monitor);
        if (skipped == MAX_GAP_TICKS)
            monitor->next_tick += (tick - monitor->next_tick) / PHASE_TICKS * PHASE_TICKS;
    }
}

static void on_tick(const struct belts_tick *tick, void *context)
{
    struct belts_monitor *monitor = context;
    skip_to(monitor, tick->index);
    enum posture posture = monitor->settings.posture;
    if (monitor->has_posture)
        posture =
            posture_follow(&monitor->tracker, (double)tick->index / BELTS_TICK_HZ, tick->posture);

    double thorax = tick->belts[BELTS_THORAX], abdomen = tick->belts[BELTS_ABDOMEN];
    struct belts_coefficients *k = &monitor->calibration.postures[posture];
    if (k->method == BELTS_UNCALIBRATED && k->k_abdomen == 0)
        *k = (struct belts_coefficients){BELTS_UNCALIBRATED, 1, monitor->settings.ratio, abdomen,
                                         thorax};
    double part = k->k_abdomen * (abdomen - k->abdomen_zero);
    double volume = part + k->k_thorax * (thorax - k->thorax_zero);

    /* With new coefficients the volume jumps, and no filter may run across that. */
    bool turned = posture != monitor->postures[monitor->count - 1];
    if (turned || !(fabs(volume) + fabs(part) < MAX_VOLUME))
        volume = part = NAN;
    push(monitor, volume, part, posture);
    close_phase_if_due(monitor);
}

struct belts_monitor *belts_monitor_new(const struct belts_settings *settings,
                                        const struct belts_calibration *calibration,
                                        double sample_rate_hz, bool has_posture,
                                        struct belts_listener listener)
{
    struct belts_monitor *monitor = memory_new(1, sizeof *monitor);
    monitor->settings = *settings;
    monitor->calibration = *calibration;
    monitor->listener = listener;
    monitor->has_posture = has_posture;
    monitor->tracker.settings = &monitor->settings;
    monitor->evaluator.fft = fft_new(SPECTRUM_POINTS);
    belts_resampler_init(&monitor->resampler, sample_rate_hz, on_tick, monitor);
    flow_filter_init(&monitor->flow_filter);
    for (; monitor->count < PHASE_TICKS; monitor->count++) {
        monitor->volume[monitor->count] = NAN;
        monitor->postures[monitor->count] = settings->posture;
    }
    return monitor;
}

void belts_monitor_free(struct belts_monitor *monitor)
{
    if (monitor)
        free(monitor->evaluator.fft);
    free(monitor);
}

void belts_monitor_feed(struct belts_monitor *monitor, const struct block *block)
{
    /* So that a clipped block is not blamed on the phases of a gap before it. */
    if (block->gap_before)
        skip_to(monitor, (int64_t)((block->start_s - 1) * BELTS_TICK_HZ));
    if (block->clipped)
        monitor->clipped_until_s =
            block->start_s + (double)block->count / monitor->resampler.rate_hz;
    belts_resampler_feed(&monitor->resampler, block);
}

struct belts_view belts_monitor_view(const struct belts_monitor *monitor)
{
    return monitor->view;
}

static void pad_phase(struct belts_monitor *monitor)
{
    do
        push_gap(monitor);
    while (monitor->count < MAX_STRETCH_TICKS);
}

void belts_monitor_finish(struct belts_monitor *monitor)
{
    int ticks = monitor->count % PHASE_TICKS;
    double start_s = (double)(monitor->next_tick - ticks) / BELTS_TICK_HZ;
    pad_phase(monitor);
    if (ticks >= MIN_STRETCH_TICKS)
        close_phase(monitor, fmin(BELTS_PHASE_S, monitor->resampler.end_s - start_s));
    give_waves(monitor);
    pad_phase(monitor);
    give_waves(monitor);
}

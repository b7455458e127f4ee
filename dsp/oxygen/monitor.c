#include "dsp/oxygen/monitor.h"

#include <math.h>

#include "base/memory.h"
#include "dsp/oxygen/breaths.h"
#include "dsp/oxygen/compressor.h"
#include "dsp/oxygen/machine.h"
#include "dsp/oxygen/verdict.h"

struct oxygen_monitor {
    struct oxygen_settings settings;
    double sample_rate_hz;
    oxygen_phase_fn *on_phase;
    void *context;

    double start_s; /* of the current phase */
    size_t clipped; /* samples in it */
    bool varied;    /* its samples are not all the same */
    float last_sample;
    bool vacant; /* the last known state was off or idle */
    double last_amplitude_pa, usual_roughness;
    int lead_ticks; /* of good signal before it */

    struct ticks ticks;
    struct compressor compressor;
    struct machine machine;
    struct breaths breaths;

    struct oxygen_view view;
    double view_breaths_s[MAX_BREATHS];
};

static void clear_view(struct oxygen_monitor *monitor)
{
    monitor->view = (struct oxygen_view){
        .start_s = monitor->start_s,
        .rate_hz = TICK_HZ,
        .pressure_pa = monitor->breaths.curve.pa,
        .breaths_s = monitor->view_breaths_s,
        .amplitude_pa = NAN,
        .machine_period_s = NAN,
    };
}

static void fill_view(struct oxygen_monitor *monitor)
{
    const struct breaths *breaths = &monitor->breaths;
    struct oxygen_view *view = &monitor->view;
    view->pressure_pa += breaths->curve.lead;
    view->count = (size_t)monitor->ticks.per_phase;
    view->compressor_heard = monitor->machine.compressor;
    if (monitor->machine.grip == MACHINE_LOCKED)
        view->machine_period_s = monitor->machine.cycle.period_ticks / TICK_HZ;
}

static void add_breaths_to_view(struct oxygen_monitor *monitor)
{
    const struct train *train = &monitor->breaths.train;
    for (int i = 0; i < train->count; i++)
        if (train->at[i] >= 0)
            monitor->view_breaths_s[monitor->view.breaths++] = train->at[i] / TICK_HZ;
    if (monitor->view.breaths)
        monitor->view.amplitude_pa = monitor->breaths.amplitude_pa;
}

struct oxygen_monitor *oxygen_monitor_new(const struct oxygen_settings *settings,
                                          double sample_rate_hz, oxygen_phase_fn *on_phase,
                                          void *context)
{
    struct oxygen_monitor *monitor = memory_new(1, sizeof *monitor);
    monitor->settings = *settings;
    monitor->sample_rate_hz = sample_rate_hz;
    monitor->on_phase = on_phase;
    monitor->context = context;
    ticks_init(&monitor->ticks, settings, sample_rate_hz);
    compressor_init(&monitor->compressor, sample_rate_hz);
    machine_init(&monitor->machine);
    clear_view(monitor);
    return monitor;
}

void oxygen_monitor_free(struct oxygen_monitor *monitor)
{
    if (!monitor)
        return;
    machine_finish(&monitor->machine);
    compressor_finish(&monitor->compressor);
    free(monitor);
}

struct oxygen_view oxygen_monitor_view(const struct oxygen_monitor *monitor)
{
    return monitor->view;
}

/* Takes the machine's cycle out of the phase, and looks for breaths in what is left. */
static void separate(struct oxygen_monitor *monitor, struct evidence *evidence)
{
    int ticks = monitor->ticks.per_phase;
    float *now = monitor->ticks.slope + HISTORY_TICKS;
    bool compressor = compressor_silence(&monitor->compressor, now - ticks, ticks);
    machine_update(&monitor->machine, now, ticks, compressor);

    float rest[MAX_WAVE_TICKS];
    struct past patient = {now, monitor->lead_ticks + ticks};
    if (monitor->machine.grip == MACHINE_LOCKED) {
        cycle_render(&monitor->machine.cycle, rest, patient.count);
        evidence->machine_pa = wave_pressure_size(rest + monitor->lead_ticks, ticks);
        for (int i = 0; i < patient.count; i++)
            rest[i] = now[i - patient.count] - rest[i];
        patient.now = rest + patient.count;
    }
    breaths_find(&monitor->breaths, &monitor->settings, patient);
    evidence->breaths = &monitor->breaths;
    evidence->machine = &monitor->machine;
}

static void prepare_for_next(struct oxygen_monitor *monitor, const struct phase *phase)
{
    bool in_use = phase->state == THERAPY_IN_USE;
    if (phase->state == THERAPY_OFF)
        machine_forget(&monitor->machine);
    else if (in_use && isnan(phase->rate_bpm))
        machine_suspect(&monitor->machine);
    if (phase->state != THERAPY_UNUSABLE)
        monitor->vacant = !in_use;
    monitor->last_amplitude_pa = monitor->breaths.amplitude_pa;
    monitor->usual_roughness =
        !in_use ? 0
        : monitor->usual_roughness > 0
            ? fmin(monitor->usual_roughness * 1.3, monitor->breaths.roughness_pa_s)
            : monitor->breaths.roughness_pa_s;
    /* A jolt would spill over into the next phase. */
    bool calm = in_use ? monitor->breaths.disturbance < 1 : phase->state == THERAPY_IDLE;
    monitor->lead_ticks = calm ? LEAD_TICKS : 0;

    ticks_start_phase(&monitor->ticks);
    monitor->start_s += phase->duration_s;
    monitor->clipped = 0;
    monitor->varied = false;
}

static void end_phase(struct oxygen_monitor *monitor)
{
    struct evidence evidence = {
        .missing_s = (double)monitor->ticks.missing / TICK_HZ,
        .clipped_s = (double)monitor->clipped / monitor->sample_rate_hz,
        .stuck = !monitor->varied,
        .last_amplitude_pa = monitor->last_amplitude_pa,
        .usual_roughness = monitor->usual_roughness,
        .vacant = monitor->vacant,
    };
    struct phase phase = {
        .start_s = monitor->start_s,
        .duration_s = monitor->settings.phase_s,
        .state = THERAPY_UNUSABLE,
        .rate_bpm = NAN,
        .heart_rate_bpm = NAN,
        .reason = verdict_fault(&monitor->settings, &evidence),
    };
    clear_view(monitor);
    if (phase.reason) {
        machine_forget(&monitor->machine);
    } else {
        separate(monitor, &evidence);
        verdict_judge(&monitor->settings, &evidence, &phase);
        fill_view(monitor);
        if (phase.state == THERAPY_IN_USE)
            add_breaths_to_view(monitor);
    }
    monitor->on_phase(&phase, monitor->context);
    prepare_for_next(monitor, &phase);
}

/* A block only says that it holds clipped samples. They are the ones at its extremes. */
static size_t count_clipped(const struct block *block, size_t from, size_t count)
{
    const float *samples = block->samples[0];
    float low = samples[0];
    float high = samples[0];
    for (size_t i = 0; i < block->count; i++) {
        low = fminf(low, samples[i]);
        high = fmaxf(high, samples[i]);
    }
    size_t lows = 0;
    size_t highs = 0;
    for (size_t i = from; i < from + count; i++) {
        lows += samples[i] == low;
        highs += samples[i] == high && high > low;
    }
    return lows + highs;
}

void oxygen_monitor_feed(struct oxygen_monitor *monitor, const struct block *block)
{
    size_t done = 0;
    while (done < block->count) {
        const float *samples = block->samples[0] + done;
        double at_s = block->start_s - monitor->start_s + (double)done / monitor->sample_rate_hz;
        size_t taken = ticks_add(&monitor->ticks, at_s * TICK_HZ, samples, block->count - done);
        compressor_listen(&monitor->compressor, samples, taken);
        for (size_t i = 0; i < taken && !monitor->varied; i++)
            monitor->varied = samples[i] != monitor->last_sample;
        if (taken)
            monitor->last_sample = samples[taken - 1];
        if (block->clipped)
            monitor->clipped += count_clipped(block, done, taken);
        done += taken;
        if (ticks_full(&monitor->ticks))
            end_phase(monitor);
    }
}

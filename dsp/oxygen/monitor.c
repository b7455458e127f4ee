#include "dsp/oxygen/monitor.h"

#include <math.h>

#include "base/memory.h"
#include "dsp/oxygen/breaths.h"
#include "dsp/oxygen/compressor.h"
#include "dsp/oxygen/hum.h"
#include "dsp/oxygen/traits.h"
#include "dsp/oxygen/verdict.h"

struct oxygen_monitor {
    struct oxygen_settings settings;
    double sample_rate_hz;
    oxygen_phase_fn *on_phase;
    void *context;

    double start_s;       /* of the current phase */
    struct damage damage; /* to it, so far */
    float last_sample;
    int lead_ticks; /* of calm signal before it */
    struct precedent precedent;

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

static void fill_view(struct oxygen_monitor *monitor, enum therapy_state state)
{
    const struct breaths *breaths = &monitor->breaths;
    struct oxygen_view *view = &monitor->view;
    view->pressure_pa += breaths->curve.lead;
    view->count = (size_t)monitor->ticks.per_phase;
    view->compressor_heard = monitor->machine.compressor;
    if (monitor->machine.grip == MACHINE_LOCKED)
        view->machine_period_s = monitor->machine.cycle.period_ticks / TICK_HZ;
    if (state != THERAPY_IN_USE)
        return;
    view->amplitude_pa = breaths->amplitude_pa;
    for (int i = 0; i < breaths->train.count; i++)
        if (breaths->train.at[i] >= 0)
            monitor->view_breaths_s[view->breaths++] = breaths->train.at[i] / TICK_HZ;
}

static void start_phase(struct oxygen_monitor *monitor, double start_s)
{
    monitor->start_s = start_s;
    monitor->damage = (struct damage){.stuck = true};
    monitor->last_sample = NAN;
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
    start_phase(monitor, 0);
    ticks_init(&monitor->ticks, settings, sample_rate_hz);
    compressor_init(&monitor->compressor, sample_rate_hz);
    machine_init(&monitor->machine, sample_rate_hz < COMPRESSOR_CLEAR_HZ);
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
static struct findings examine(struct oxygen_monitor *monitor)
{
    struct machine *machine = &monitor->machine;
    int ticks = monitor->ticks.per_phase;
    float *now = monitor->ticks.slope + HISTORY_TICKS;
    machine_update(machine, now, ticks,
                   compressor_silence(&monitor->compressor, now - ticks, ticks));

    struct findings findings = {
        .settings = &monitor->settings,
        .damage = monitor->damage,
        .breaths = &monitor->breaths,
        .machine = machine,
    };
    struct past patient = {now, monitor->lead_ticks + ticks};
    float own[MAX_WAVE_TICKS];
    float rest[MAX_WAVE_TICKS];
    if (machine->grip == MACHINE_LOCKED) {
        cycle_split(&machine->cycle, patient, own, rest);
        findings.machine_pa = wave_pressure_size(own + monitor->lead_ticks, ticks);
        findings.novelty_pa = cycle_novelty_pa(&machine->cycle, (struct past){now, ticks});
        if (machine->hum_hz > 0)
            hum_remove(machine->hum_hz, rest, patient.count);
        patient.now = rest + patient.count;
    } else {
        findings.valve_like = traits_steepness(now - ticks, ticks) > TRAITS_VALVE_STEEPNESS;
    }
    breaths_find(&monitor->breaths, &monitor->settings, patient);
    return findings;
}

static void analyse(struct oxygen_monitor *monitor, struct phase *phase)
{
    struct findings findings = examine(monitor);
    verdict_give(&findings, &monitor->precedent, phase);
    fill_view(monitor, phase->state);

    bool in_use = phase->state == THERAPY_IN_USE;
    if (phase->state == THERAPY_OFF)
        machine_forget(&monitor->machine);
    else if (in_use && isnan(phase->rate_bpm))
        machine_suspect(&monitor->machine);
    /* A jolt would spill over into the next phase. */
    bool calm = in_use ? monitor->breaths.disturbance < 1 : phase->state == THERAPY_IDLE;
    monitor->lead_ticks = calm ? LEAD_TICKS : 0;
}

static void end_phase(struct oxygen_monitor *monitor)
{
    monitor->damage.missing_s = (double)monitor->ticks.missing / TICK_HZ;
    struct phase phase = {
        .start_s = monitor->start_s,
        .duration_s = monitor->settings.phase_s,
        .state = THERAPY_UNUSABLE,
        .rate_bpm = NAN,
        .heart_rate_bpm = NAN,
        .reason = verdict_on_damage(monitor->damage, monitor->settings.phase_s),
    };
    clear_view(monitor);
    if (phase.reason) {
        machine_forget(&monitor->machine);
        monitor->lead_ticks = 0;
    } else {
        analyse(monitor, &phase);
    }
    monitor->on_phase(&phase, monitor->context);

    ticks_start_phase(&monitor->ticks);
    start_phase(monitor, phase.start_s + phase.duration_s);
}

/* A block only says that it holds clipped samples. They are the ones at its extremes. */
static size_t count_clipped(const struct block *block, const float *samples, size_t count)
{
    float low = INFINITY;
    float high = -INFINITY;
    for (size_t i = 0; i < block->count; i++) {
        low = fminf(low, block->samples[0][i]);
        high = fmaxf(high, block->samples[0][i]);
    }
    size_t clipped = 0;
    for (size_t i = 0; i < count; i++)
        clipped += samples[i] == low || samples[i] == high;
    return clipped;
}

static void note_damage(struct oxygen_monitor *monitor, const struct block *block,
                        const float *samples, size_t count)
{
    struct damage *damage = &monitor->damage;
    if (block->clipped)
        damage->clipped_s += (double)count_clipped(block, samples, count) / monitor->sample_rate_hz;
    for (size_t i = 0; i < count && damage->stuck; i++) {
        damage->stuck = isnan(monitor->last_sample) || samples[i] == monitor->last_sample;
        monitor->last_sample = samples[i];
    }
}

void oxygen_monitor_feed(struct oxygen_monitor *monitor, const struct block *block)
{
    size_t done = 0;
    while (done < block->count) {
        const float *samples = block->samples[0] + done;
        double at_s = block->start_s - monitor->start_s + (double)done / monitor->sample_rate_hz;
        size_t taken = ticks_add(&monitor->ticks, at_s * TICK_HZ, samples, block->count - done);
        compressor_listen(&monitor->compressor, samples, taken);
        note_damage(monitor, block, samples, taken);
        done += taken;
        if (ticks_full(&monitor->ticks))
            end_phase(monitor);
    }
}

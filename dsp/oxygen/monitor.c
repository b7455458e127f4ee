#include "dsp/oxygen/monitor.h"

#include <math.h>

#include "base/memory.h"
#include "dsp/oxygen/breaths.h"
#include "dsp/oxygen/occupancy.h"
#include "dsp/oxygen/ripple.h"
#include "dsp/oxygen/verdict.h"
#include "dsp/oxygen/withdrawal.h"

/* A machine that is large enough to change a count is usually found within this. */
static const double SETTLED_S = 420;
/* One phase can prove that somebody is there only with less doubt than a rate may have. */
static const double SURE_RHYTHM = 0.8;

struct oxygen_monitor {
    struct oxygen_settings settings;
    double sample_rate_hz;
    oxygen_phase_fn *on_phase;
    void *context;

    double start_s;       /* of the current phase */
    struct damage damage; /* to it, so far */
    float last_sample;
    int lead_ticks; /* of calm signal before it */
    struct withdrawal withdrawal;
    struct precedent precedent;

    struct ticks ticks;
    struct flow flow;
    struct ripple ripple;
    struct breaths breaths;
    struct occupancy occupancy;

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
        .machine_pa = NAN,
        .margin = NAN,
        .flow_l_min = NAN,
    };
}

static void fill_view(struct oxygen_monitor *monitor, const struct separation *separation,
                      enum therapy_state state)
{
    const struct breaths *breaths = &monitor->breaths;
    struct oxygen_view *view = &monitor->view;
    view->pressure_pa += breaths->curve.lead;
    view->count = (size_t)monitor->ticks.per_phase;
    view->margin = occupancy_margin(&monitor->occupancy);
    view->machine_learnt = separation->ripple_pa > 0;
    view->machine_period_s = separation->turn_s;
    view->machine_pa = separation->swing_pa;
    view->ripple_from_flow = separation->from_flow;
    bool flow_misses_machine = !separation->from_flow && separation->ripple_pa > breaths->size_pa;
    if (view->flow_signal == FLOW_USABLE && !view->flow_pulsed && flow_misses_machine)
        view->flow_signal = FLOW_UNRELATED;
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
    if (settings->has_flow)
        flow_init(&monitor->flow, settings, sample_rate_hz);
    ripple_init(&monitor->ripple, settings, sample_rate_hz);
    occupancy_init(&monitor->occupancy);
    clear_view(monitor);
    return monitor;
}

void oxygen_monitor_free(struct oxygen_monitor *monitor)
{
    if (!monitor)
        return;
    ripple_finish(&monitor->ripple);
    free(monitor);
}

struct oxygen_view oxygen_monitor_view(const struct oxygen_monitor *monitor)
{
    return monitor->view;
}

void oxygen_monitor_recall(struct oxygen_monitor *monitor, const struct tubing_memory *memory)
{
    if (memory->breath_pa > 0)
        monitor->occupancy.usual_pa = memory->breath_pa;
    if (monitor->settings.supply == SUPPLY_CONCENTRATOR)
        machine_recall(&monitor->ripple.machine, memory);
}

void oxygen_monitor_expect_nobody(struct oxygen_monitor *monitor, bool empty)
{
    monitor->ripple.machine.expects_nobody = empty;
}

void oxygen_monitor_remember(const struct oxygen_monitor *monitor, struct tubing_memory *memory)
{
    *memory = (struct tubing_memory){.breath_pa = monitor->occupancy.usual_pa, .turn_s = NAN};
    machine_remember(&monitor->ripple.machine, memory);
}

static void conclude(const struct oxygen_monitor *monitor, const struct hearing *hearing,
                     struct doubt doubt, struct phase *phase)
{
    const struct occupancy *occupancy = &monitor->occupancy;
    if (occupancy->present && occupancy->sign == SIGN_NONE) {
        phase->state = THERAPY_IN_USE;
        phase->reason = REASON_APNEA;
    } else if (occupancy->present) {
        phase->state = THERAPY_IN_USE;
        phase->quality = 1 / (1 + doubt.size * doubt.size);
        bool trusted = phase->quality > 0 && phase->quality >= monitor->settings.min_quality;
        phase->rate_bpm = trusted ? monitor->breaths.rate_bpm : NAN;
        phase->reason = trusted ? REASON_NONE : doubt.reason;
    } else if (occupancy->sign == SIGN_MACHINE_LIKE) {
        phase->reason = REASON_MACHINE_LIKE;
    } else if (occupancy->sign != SIGN_NONE) {
        phase->reason = doubt.size > 1 ? doubt.reason : REASON_IRREGULAR;
    } else if (occupancy_is_masked(occupancy)) {
        phase->reason = occupancy->in_hiss ? REASON_NOISE : REASON_CANNOT_HEAR;
    } else if (hearing->machine_pa > 0) {
        phase->state = THERAPY_IDLE;
        phase->reason = REASON_NO_PATIENT;
    } else {
        phase->state = THERAPY_OFF;
        phase->reason = REASON_NO_SIGNAL;
    }
}

static struct doubt judge(struct oxygen_monitor *monitor, const struct separation *separation,
                          struct hearing *hearing)
{
    const struct breaths *breaths = &monitor->breaths;
    const struct machine *machine = &monitor->ripple.machine;
    bool heard = separation->ripple_pa > 0;
    *hearing = (struct hearing){
        .settings = &monitor->settings,
        .breaths = breaths,
        .machine_pa = separation->ripple_pa,
        .machine_bpm = 60 / separation->turn_s,
        .leftover_pa = separation->leftover_pa,
        .unexplained_pa = fmin(breaths->size_pa, separation->unexplained_pa),
        .hiss = verdict_is_hiss(breaths, &monitor->precedent),
        .machine_alone = separation->machine_alone,
        .machine_like = separation->machine_like,
        .alike_s = separation->alike_s,
        .from_flow = separation->from_flow,
        .flow_blind = monitor->view.flow_frozen || !(monitor->view.flow_l_min >= NO_FLOW_L_MIN),
        .settled = heard || monitor->withdrawal.unproven_s >= SETTLED_S ||
                   monitor->settings.supply != SUPPLY_CONCENTRATOR,
    };
    struct findings findings = {
        .settings = &monitor->settings,
        .damage = monitor->damage,
        .breaths = breaths,
        .leftover_pa = separation->leftover_pa,
        .known_bpm = machine->knowledge == MACHINE_CERTAIN
                         ? 60 * TICK_HZ / machine_turn_ticks(machine)
                         : NAN,
        .hum_bpm = separation->from_flow ? 0 : 60 * machine->hum_hz,
        .unexplained_pa = hearing->unexplained_pa,
        .settled = hearing->settled,
        .masked = heard && occupancy_margin(&monitor->occupancy) < OXYGEN_MIN_MARGIN,
        .jumped = separation->changed,
    };
    struct doubt doubt = verdict_on_rate(&findings, &monitor->precedent);
    hearing->countable = doubt.size < SURE_RHYTHM;
    hearing->disturbed = findings.jumped || breaths->disturbance > 1 || doubt.reason == REASON_GAP;
    return doubt;
}

static void analyse(struct oxygen_monitor *monitor, const struct ripple_input *input,
                    struct phase *phase)
{
    struct machine *machine = &monitor->ripple.machine;
    struct breaths *breaths = &monitor->breaths;
    struct separation separation;
    if (monitor->settings.supply == SUPPLY_CONCENTRATOR)
        ripple_separate(&monitor->ripple, input, &separation);
    else
        ripple_assume_none(input, &separation);
    int count = separation.lead + input->ticks;
    breaths_find(breaths, &monitor->settings, (struct past){separation.rest + count, count});
    struct hearing hearing;
    struct doubt doubt = judge(monitor, &separation, &hearing);
    occupancy_update(&monitor->occupancy, &hearing);
    conclude(monitor, &hearing, doubt, phase);
    fill_view(monitor, &separation, phase->state);
    withdrawal_update(&monitor->withdrawal, machine, &hearing, monitor->occupancy.sign, phase);

    precedent_update(&monitor->precedent, breaths, phase->state == THERAPY_IN_USE,
                     monitor->occupancy.sign != SIGN_NONE);
    if (phase->state == THERAPY_OFF)
        machine_skip_past(machine);
    /* A jolt would spill over into the next phase. */
    monitor->lead_ticks = breaths->disturbance < 1 && !separation.changed ? LEAD_TICKS : 0;
}

static void take_flow(struct oxygen_monitor *monitor, struct ripple_input *input)
{
    struct flow_summary flow = flow_end_phase(&monitor->flow);
    struct oxygen_view *view = &monitor->view;
    view->flow_signal = isnan(flow.mean_l_min) ? FLOW_MISSING : FLOW_USABLE;
    view->flow_l_min = flow.mean_l_min;
    view->flow_frozen = flow.frozen;
    view->flow_pulsed = flow.pulsed;
    input->now -= FLOW_AHEAD_TICKS;
    input->flow_now = ticks_now(&monitor->flow.ticks);
    input->flow_shows_ripple =
        flow.rippling && monitor->flow.ticks.missing <= monitor->ticks.missing + 1;
    input->flow_noise = flow.noise;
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
    struct ripple_input input = {ticks_now(&monitor->ticks), monitor->ticks.per_phase,
                                 monitor->lead_ticks, !monitor->occupancy.present};
    if (monitor->settings.has_flow)
        take_flow(monitor, &input);
    if (phase.reason) {
        ripple_skip(&monitor->ripple, &input);
        monitor->lead_ticks = 0;
    } else {
        analyse(monitor, &input, &phase);
    }
    monitor->on_phase(&phase, monitor->context);

    ticks_start_phase(&monitor->ticks);
    if (monitor->settings.has_flow)
        flow_start_phase(&monitor->flow);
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
        note_damage(monitor, block, samples, taken);
        if (monitor->settings.has_flow)
            flow_add(&monitor->flow, at_s * TICK_HZ, block->samples[OXYGEN_FLOW] + done, taken);
        done += taken;
        if (ticks_full(&monitor->ticks))
            end_phase(monitor);
    }
}

#include "dsp/oxygen/ripple.h"

#include <math.h>
#include <string.h>

#include "dsp/oxygen/occupancy.h"
#include "dsp/oxygen/wave.h"

/* Of the ripple's size, the most that each way of taking it out leaves: twice what was measured. */
static const double SHAPE_LEAVES = 0.11;
static const double FLOW_LEAVES = 0.01;
/* Of the pressure's size. A flow that has nothing to do with it predicts less. */
static const double LEAST_PREDICTED = 0.15;
/* Of what the flow leaves. Free timing seldom leaves so little of a patient's breaths. */
static const double REFUTING_SHARE = 0.2;
static const double STILL_REFUTING_SHARE = 0.35;
/* A rhythm whose pace is this near to a multiple of the machine's may be what the machine leaves.
 */
static const double SAME_PACE = 0.03;
/* After this long with one shape at that pace, it need not be of one size. */
static const double SAME_PACE_S = 180;
/* Of the most that the machine leaves: if free timing leaves less, the machine was alone. */
static const double EXCUSED_SHARE = 0.8;
/* Of a turn that is not known yet. */
static const double USUAL_TURN_S = 5;

void ripple_init(struct ripple *ripple, const struct oxygen_settings *settings,
                 double sample_rate_hz)
{
    machine_init(&ripple->machine, sample_rate_hz);
    ripple_filter_init(&ripple->filter, settings);
}

void ripple_finish(struct ripple *ripple)
{
    machine_finish(&ripple->machine);
}

void ripple_assume_none(const struct ripple_input *input, struct separation *separation)
{
    int count = input->lead + input->ticks;
    memcpy(separation->rest, input->now - count, (size_t)count * sizeof(float));
    separation->lead = input->lead;
    separation->ripple_pa = separation->leftover_pa = separation->alike_s = 0;
    separation->swing_pa = separation->turn_s = NAN;
    separation->unexplained_pa = INFINITY;
    separation->from_flow = separation->changed = separation->machine_like =
        separation->machine_alone = false;
}

/* Adds the phase's pressure to `followed`, and returns where it begins there. */
static float *append_phase(struct ripple *ripple, const struct ripple_input *input)
{
    size_t kept = (size_t)(HISTORY_TICKS - input->ticks);
    memmove(ripple->followed, ripple->followed + input->ticks, kept * sizeof(float));
    return memcpy(ripple->followed + kept, input->now - input->ticks,
                  (size_t)input->ticks * sizeof(float));
}

void ripple_skip(struct ripple *ripple, const struct ripple_input *input)
{
    if (input->flow_now)
        append_phase(ripple, input);
    ripple->predicted_ticks = 0;
    machine_skip_past(&ripple->machine);
}

/*
 * A flow that lags, or is only a loose wire's noise, leaves a rest that would pass for breathing.
 * The known shape shows that up, by accounting for the pressure far better.
 */
static bool shape_refutes(struct ripple *ripple, const struct ripple_input *input,
                          const float *predicted)
{
    struct machine *machine = &ripple->machine;
    int ticks = input->ticks;
    if (machine->knowledge != MACHINE_CERTAIN || machine->heard_ticks < ticks)
        return false;
    float own[MAX_PHASE_TICKS];
    float rest[MAX_PHASE_TICKS];
    for (int i = 0; i < ticks; i++)
        rest[i] = input->now[i - ticks] - predicted[i];
    double flow_leaves_pa = wave_pressure_size(rest, ticks);
    double whole_pa = wave_pressure_size(input->now - ticks, ticks);
    if (flow_leaves_pa < SHAPE_LEAVES * whole_pa)
        return false;
    machine_split_loosely(machine, input->now, ticks, own, rest);
    double left_pa = occupancy_unexplained_pa(own, rest, ticks, machine_turn_ticks(machine));
    double share = ripple->is_refuted ? STILL_REFUTING_SHARE : REFUTING_SHARE;
    return left_pa < fmin(share * flow_leaves_pa, SHAPE_LEAVES * whole_pa);
}

/* Puts the flow's prediction at the end of `followed`, unless it is worth nothing. */
static void predict(struct ripple *ripple, const struct ripple_input *input,
                    struct separation *separation)
{
    int ticks = input->ticks;
    float *phase = append_phase(ripple, input);
    float own[MAX_PHASE_TICKS];
    if (input->flow_shows_ripple) {
        separation->changed =
            ripple_filter_learn(&ripple->filter, (struct past){input->now, ticks}, input->flow_now);
        ripple_filter_predict(&ripple->filter, (struct past){input->flow_now, ticks}, own);
        bool predicts =
            wave_pressure_size(own, ticks) > LEAST_PREDICTED * wave_pressure_size(phase, ticks);
        ripple->is_refuted = predicts && shape_refutes(ripple, input, own);
        separation->from_flow = predicts && !ripple->is_refuted;
    }
    if (separation->from_flow)
        memcpy(phase, own, (size_t)ticks * sizeof(float));
    else if (ripple->predicted_ticks > 0 && !machine_is_heard(&ripple->machine))
        separation->changed = true;
    ripple->predicted_ticks =
        separation->from_flow ? ticks_within_history(ripple->predicted_ticks + ticks) : 0;
}

static void subtract_prediction(const struct ripple *ripple, const float *now, int count,
                                float *rest)
{
    for (int i = 0; i < count; i++)
        rest[i] = now[i - count] - ripple->followed[HISTORY_TICKS - count + i];
}

/* A rhythm that the flow does not show is a ventilator's, unless it keeps the machine's pace. */
static bool rest_is_machine_like(struct ripple *ripple, const struct ripple_input *input)
{
    struct machine *machine = &ripple->machine;
    float rest[REPETITION_TICKS];
    int count = ripple->predicted_ticks < REPETITION_TICKS ? 0 : REPETITION_TICKS;
    subtract_prediction(ripple, input->now, count, rest);
    sameness_update(&ripple->rest_sameness, machine_tools(machine),
                    (struct past){rest + count, count}, input->ticks);
    const struct sameness *sameness = &ripple->rest_sameness;
    if (!machine_is_heard(machine))
        return sameness->verdict != SAMENESS_VARIED;
    double per_cycle = 4 * machine_turn_ticks(machine) / sameness->latest.period_ticks;
    return (sameness->verdict != SAMENESS_VARIED || sameness->unbroken_s >= SAME_PACE_S) &&
           fabs(remainder(per_cycle, 1)) < SAME_PACE * per_cycle;
}

static void measure(const float *own, int ticks, struct separation *separation)
{
    float own_pa[MAX_PHASE_TICKS];
    wave_integrate(own, ticks, own_pa);
    separation->ripple_pa = wave_size(own_pa, ticks);
    separation->swing_pa = sqrtf(8 * wave_variance(own_pa, ticks)); /* as for a sine */
    double turn_s = isnan(separation->turn_s) ? USUAL_TURN_S : separation->turn_s;
    separation->unexplained_pa =
        occupancy_unexplained_pa(own, separation->rest + separation->lead, ticks, turn_s * TICK_HZ);
}

/* On an empty tube, a turn that comes early or late must not pass for a patient who arrives. */
static void excuse_odd_turns(struct machine *machine, const struct ripple_input *input,
                             struct separation *separation)
{
    float own[MAX_PHASE_TICKS];
    float rest[MAX_PHASE_TICKS];
    machine_split_loosely(machine, input->now, input->ticks, own, rest);
    double left_pa = occupancy_unexplained_pa(own, rest, input->ticks, machine_turn_ticks(machine));
    separation->machine_alone = left_pa < EXCUSED_SHARE * separation->leftover_pa;
    if (separation->machine_alone)
        separation->unexplained_pa = left_pa;
}

void ripple_separate(struct ripple *ripple, const struct ripple_input *input,
                     struct separation *separation)
{
    struct machine *machine = &ripple->machine;
    int ticks = input->ticks;
    ripple_assume_none(input, separation);
    if (input->flow_now)
        predict(ripple, input, separation);
    machine->is_predicted = ripple->predicted_ticks >= REPETITION_TICKS;
    machine_update(machine, input->flow_now ? ripple->followed + HISTORY_TICKS : input->now, ticks);
    if (machine_is_heard(machine))
        separation->turn_s = machine_turn_ticks(machine) / TICK_HZ;

    if (separation->from_flow) {
        if (ripple->predicted_ticks == ticks || separation->changed)
            separation->lead = 0;
        subtract_prediction(ripple, input->now, separation->lead + ticks, separation->rest);
        measure(ripple->followed + HISTORY_TICKS - ticks, ticks, separation);
        separation->leftover_pa = FLOW_LEAVES * separation->ripple_pa +
                                  input->flow_noise * ripple_filter_noise_gain(&ripple->filter);
        separation->machine_like = rest_is_machine_like(ripple, input);
        separation->alike_s = ripple->rest_sameness.lasted_s;
        return;
    }
    separation->changed |= machine->news == MACHINE_JUMPED;
    separation->machine_like = machine->sameness.verdict != SAMENESS_VARIED;
    separation->alike_s = machine->sameness.lasted_s;
    if (machine_is_heard(machine)) {
        float own[MAX_WAVE_TICKS];
        machine_split(machine, (struct past){input->now, input->lead + ticks}, own,
                      separation->rest);
        measure(own + input->lead, ticks, separation);
        separation->leftover_pa = SHAPE_LEAVES * separation->ripple_pa;
        if (input->was_empty &&
            separation->unexplained_pa > OCCUPANCY_RHYTHM_SHARE * separation->leftover_pa)
            excuse_odd_turns(machine, input, separation);
    }
}

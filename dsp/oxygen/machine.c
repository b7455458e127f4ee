#include "dsp/oxygen/machine.h"

#include <math.h>

#include "base/stats.h"
#include "dsp/oxygen/jump.h"
#include "dsp/oxygen/sine.h"
#include "dsp/oxygen/wave.h"

/* Of a comb. In minutes of real sleep the first is rare, and the second was never seen. */
static const double LIKELY_EVIDENCE = 5.5;
static const double CERTAIN_EVIDENCE = 14;
/* Where a cycle is expected, noise has one chance to look like it instead of hundreds. */
static const double EXPECTED_EVIDENCE = 4;
/* A rhythm replaces the one that is being followed when it has this many times its evidence. */
static const double RIVAL_LEAD = 2;
/* It must also leave no more than this share of what that one leaves. */
static const double RIVAL_LEAVES = 0.9;
/* Of the period: within this, a search has found the same rhythm again. */
static const double SAME_PERIOD = 0.008;
/* What a candidate's evidence loses with each search that finds another rhythm. */
static const double CANDIDATE_FADING = 0.3;
/* For a minute or two a deep sleeper is as even as a machine, so a shorter signal needs more. */
static const double SHORT_TICKS = 240 * TICK_HZ;
/* So does one with fewer cycles than this, as any few slow breaths are much alike. */
static const double FEW_CYCLES = 20;
/*
 * A machine is learnt again, turn by turn, if it leaves over this share of its size, and this many
 * times what a shape with free timing leaves. For one that keeps clock time that was 0.8 to 1.5.
 */
static const double HARMLESS_LEFT = 0.1;
static const double FREE_TIMING_GAINS = 1.7;
/* Of the period: within this, a shape that repeats is the known machine's. */
static const double SAME_UNEVEN_PERIOD = 0.03;
/* Times the machine's size. Breaths under this would have too much ripple in them to repeat. */
static const double SAME_UNEVEN_SIZE = 3;
/* Of a turn: what is allowed to an uneven machine, however little was measured. */
static const double LEAST_JITTER = 0.01;
/* A turn now and then is this many times further off than usual. */
static const double LOOSENESS = 2;

enum {
    FIRST_SEARCH_TICKS = 60 * TICK_HZ,
    /* Searches cost more than all else, so they thin out as the signal stays the same. */
    EAGER_TICKS = 300 * TICK_HZ,
    UNSURE_WAIT_TICKS = 60 * TICK_HZ,
    FAINT_WAIT_TICKS = 120 * TICK_HZ, /* the machine is certain, but its comb hardly shows */
    SURE_WAIT_TICKS = 300 * TICK_HZ,
    JUMPS_APART_TICKS = 120 * TICK_HZ, /* a second jump within this time casts doubt on the cycle */
    HUM_TICKS = 120 * TICK_HZ,
    CLEAR_SAMPLE_RATE_HZ = 45, /* compressors turn 23 to 29 times a second */
};

void machine_init(struct machine *machine, double sample_rate_hz)
{
    machine->may_hum = sample_rate_hz < CLEAR_SAMPLE_RATE_HZ;
    transforms_init(&machine->transforms);
    comb_init(&machine->comb);
}

void machine_finish(struct machine *machine)
{
    comb_finish(&machine->comb);
    transforms_finish(&machine->transforms);
}

static bool is_uneven(const struct machine *machine)
{
    return machine->uneven.jitter > 0;
}

static void take_as_uneven(struct machine *machine, const struct harmonics *shape,
                           double period_ticks, double jitter)
{
    machine->uneven =
        (struct uneven){*shape, period_ticks, fmax(jitter, LEAST_JITTER), .usual_gain = 1};
    machine->known_jitter = machine->uneven.jitter;
    machine->knowledge = MACHINE_CERTAIN;
    machine->keeps_jumping = false;
}

void machine_recall(struct machine *machine, const struct tubing_memory *memory)
{
    double period_ticks = 2 * memory->turn_s * TICK_HZ;
    if (!(period_ticks >= CYCLE_MIN_TICKS && period_ticks <= CYCLE_MAX_TICKS))
        return;
    struct cycle *cycle = &machine->cycle;
    cycle_init(cycle, &machine->transforms, period_ticks);
    for (int k = 1; k < cycle->count && k <= memory->harmonics; k++)
        cycle->shape.at[k] = memory->real[k - 1] + memory->imaginary[k - 1] * I;
    cycle->shape_weight = INFINITY;
    double size_pa = cycle_pressure_pa(cycle, &cycle->shape);
    machine->knowledge = isnormal(size_pa) ? MACHINE_CERTAIN : MACHINE_UNKNOWN;
    if (isnormal(size_pa) && memory->jitter > 0 && memory->jitter < 1)
        take_as_uneven(machine, &cycle->shape, period_ticks, memory->jitter);
}

void machine_remember(const struct machine *machine, struct tubing_memory *memory)
{
    if (machine->knowledge != MACHINE_CERTAIN)
        return;
    const struct uneven *uneven = &machine->uneven;
    const struct harmonics *shape = is_uneven(machine) ? &uneven->shape : &machine->cycle.shape;
    float gain = is_uneven(machine) ? (float)uneven->usual_gain : 1;
    int count = is_uneven(machine) ? cycle_harmonics(uneven->period_ticks) : machine->cycle.count;
    memory->turn_s = machine_turn_ticks(machine) / TICK_HZ;
    memory->jitter = uneven->jitter;
    memory->harmonics = count - 1;
    for (int k = 1; k < count; k++) {
        memory->real[k - 1] = gain * crealf(shape->at[k]);
        memory->imaginary[k - 1] = gain * cimagf(shape->at[k]);
    }
}

void machine_skip_past(struct machine *machine)
{
    machine->steady_ticks = machine->wait_ticks = 0;
}

bool machine_is_heard(const struct machine *machine)
{
    double gain = is_uneven(machine) ? machine->uneven.gain : machine->cycle.gain;
    return machine->knowledge != MACHINE_UNKNOWN && gain > 0;
}

double machine_turn_ticks(const struct machine *machine)
{
    return (is_uneven(machine) ? machine->uneven.period_ticks : machine->cycle.timing.period) / 2;
}

static void subtract(struct past slope, const float *own, float *rest)
{
    const float *whole = slope.now - slope.count;
    for (int i = 0; i < slope.count; i++)
        rest[i] = whole[i] == 0 ? 0 : whole[i] - own[i]; /* a gap has no slope, and no machine */
}

static void render(const struct machine *machine, int count, float *own)
{
    if (is_uneven(machine))
        uneven_render(&machine->uneven, count, own);
    else
        cycle_render(&machine->cycle, count, own);
}

void machine_split(const struct machine *machine, struct past slope, float *own, float *rest)
{
    render(machine, slope.count, own);
    subtract(slope, own, rest);
    if (machine->hum_hz > 0)
        sine_remove(machine->hum_hz, rest, slope.count);
}

void machine_split_loosely(struct machine *machine, const float *now, int ticks, float *own,
                           float *rest)
{
    const struct cycle *cycle = &machine->cycle;
    struct uneven *loose = &machine->loose;
    *loose = machine->uneven;
    if (!is_uneven(machine))
        *loose = (struct uneven){cycle->shape, cycle->timing.period,
                                 .usual_gain = cycle->gain > 0 ? cycle->gain : 1};
    loose->jitter = LOOSENESS * fmax(loose->jitter, LEAST_JITTER);
    uneven_follow(loose, &machine->transforms, &machine->search.warp,
                  (struct past){now, machine->heard_ticks}, ticks);
    uneven_render(loose, ticks, own);
    subtract((struct past){now, ticks}, own, rest);
}

static void find_hum(struct machine *machine, struct past slope)
{
    float own[HUM_TICKS];
    float rest[HUM_TICKS];
    int most = is_uneven(machine) ? UNEVEN_MIN_TICKS : HUM_TICKS;
    int count = slope.count < most ? slope.count : most;
    render(machine, count, own);
    subtract((struct past){slope.now, count}, own, rest);
    double hz = comb_loudest_hz(&machine->comb, (struct past){rest + count, count});
    machine->hum_hz = sine_is_steady(hz, rest, count) ? hz : 0;
}

static bool same_period(double ticks, double other_ticks)
{
    return fabs(ticks - other_ticks) < SAME_PERIOD * ticks;
}

/* A clock can fit an uneven machine by chance, so one that it displaced comes back. */
static void drop(struct machine *machine)
{
    machine->uneven.jitter = machine->known_jitter;
    machine->uneven.gain = 0;
    machine->knowledge = is_uneven(machine) ? MACHINE_CERTAIN : MACHINE_UNKNOWN;
    machine->keeps_jumping &= !is_uneven(machine);
    machine->candidate = (struct candidate){0};
}

static void follow(struct machine *machine, const float *now, int ticks)
{
    cycle_follow(&machine->cycle, now, ticks);
    struct jump jump = jump_find(&machine->cycle);
    bool soon = machine->followed_ticks < JUMPS_APART_TICKS;
    machine->keeps_jumping = soon && (machine->keeps_jumping || jump.found);
    if (!jump.found)
        return;
    machine->news = MACHINE_JUMPED;
    machine->followed_ticks = machine->wait_ticks = 0;
    /* A wrong cycle jumps again and again, which must not keep the search from seeing minutes. */
    if (!machine->keeps_jumping)
        machine->steady_ticks = (int)stats_clamp(-jump.start, 0, machine->steady_ticks);
    if (machine->knowledge == MACHINE_CERTAIN)
        cycle_restart(&machine->cycle, now, jump.start, jump.gain);
    else
        drop(machine);
}

/* Adds what earlier searches found of the same rhythm, without counting any part twice. */
static double add_past_evidence(struct candidate *candidate, struct rhythm rhythm)
{
    if (same_period(rhythm.cycle_ticks, candidate->cycle_ticks)) {
        candidate->evidence += rhythm.evidence * UNSURE_WAIT_TICKS / HISTORY_TICKS;
        return rhythm.evidence + candidate->evidence;
    }
    candidate->evidence -= CANDIDATE_FADING;
    if (candidate->evidence <= 0)
        *candidate = (struct candidate){rhythm.cycle_ticks};
    return rhythm.evidence;
}

static double power_left(const float *own, const float *now)
{
    float rest[FIRST_SEARCH_TICKS];
    subtract((struct past){now, FIRST_SEARCH_TICKS}, own, rest);
    return wave_variance(rest, FIRST_SEARCH_TICKS);
}

static bool trial_is_better(const struct machine *machine, const float *now)
{
    if (!machine_is_heard(machine))
        return true;
    float tried[FIRST_SEARCH_TICKS];
    float own[FIRST_SEARCH_TICKS];
    cycle_render(&machine->trial, FIRST_SEARCH_TICKS, tried);
    render(machine, FIRST_SEARCH_TICKS, own);
    return power_left(tried, now) <= RIVAL_LEAVES * power_left(own, now);
}

static void learn(struct machine *machine, struct past slope, double cycle_ticks)
{
    cycle_init(&machine->trial, &machine->transforms, cycle_ticks);
    cycle_learn(&machine->trial, slope);
    if (!trial_is_better(machine, slope.now) || jump_in_every_cycle(&machine->trial))
        return;
    if (machine->knowledge != MACHINE_CERTAIN ||
        !same_period(cycle_ticks, 2 * machine_turn_ticks(machine)))
        machine->knowledge = MACHINE_LIKELY;
    machine->cycle = machine->trial;
    machine->uneven.jitter = 0;
    machine->news = MACHINE_FOUND;
    machine->followed_ticks = 0;
    machine->keeps_jumping = false;
    machine->candidate = (struct candidate){0};
}

/* Makes a likely machine certain, or drops it, by the evidence for it in `ticks` of signal. */
static void review(struct machine *machine, double evidence, int ticks)
{
    /* By then none of the signal that it was learnt from is in the search. */
    bool fresh = machine->followed_ticks == HISTORY_TICKS;
    if (ticks >= EAGER_TICKS && evidence >= (fresh ? EXPECTED_EVIDENCE : CERTAIN_EVIDENCE)) {
        machine->knowledge = MACHINE_CERTAIN;
        machine->news = MACHINE_PROVEN;
    } else if (fresh) {
        drop(machine);
    }
}

static void search(struct machine *machine, struct past slope)
{
    struct rhythm rhythm = comb_search(&machine->comb, slope);
    bool fits = machine_is_heard(machine) && !machine->keeps_jumping;
    double own = fits && !is_uneven(machine)
                     ? comb_evidence(&machine->comb, 2 * machine_turn_ticks(machine))
                     : 0;
    bool is_long = slope.count >= EAGER_TICKS;
    double evidence =
        fits || !is_long ? rhythm.evidence : add_past_evidence(&machine->candidate, rhythm);
    double enough_ticks = fmax(SHORT_TICKS, FEW_CYCLES * rhythm.cycle_ticks);
    /* An uneven machine can be learnt only on an empty tube, so it is not given up lightly. */
    double needed = (is_uneven(machine) ? CERTAIN_EVIDENCE : LIKELY_EVIDENCE) *
                    fmax(1, enough_ticks / slope.count);
    if (evidence >= fmax(needed, RIVAL_LEAD * own) &&
        !sine_is_all(comb_loudest_hz(&machine->comb, slope), slope))
        learn(machine, slope, rhythm.cycle_ticks);
    else if (machine->knowledge == MACHINE_LIKELY)
        review(machine, own, slope.count);
    else if (machine->keeps_jumping && slope.count == HISTORY_TICKS)
        drop(machine);
    if (machine->may_hum && machine_is_heard(machine))
        find_hum(machine, slope);
    int certain_wait_ticks = own >= EXPECTED_EVIDENCE ? SURE_WAIT_TICKS : FAINT_WAIT_TICKS;
    if (is_long)
        machine->wait_ticks =
            machine->knowledge == MACHINE_CERTAIN && fits ? certain_wait_ticks : UNSURE_WAIT_TICKS;
}

/* Whether the machine that is followed accounts for the shape that repeats. */
static bool explains(const struct machine *machine, const struct repetition *found,
                     const float *now)
{
    if (!machine_is_heard(machine))
        return false;
    int count = is_uneven(machine) ? UNEVEN_MIN_TICKS : REPETITION_TICKS;
    float own[REPETITION_TICKS];
    float rest[REPETITION_TICKS];
    machine_split(machine, (struct past){now, count}, own, rest);
    double left = wave_pressure_size(rest, count) / wave_pressure_size(own, count);
    return left < fmax(HARMLESS_LEFT, FREE_TIMING_GAINS * found->left);
}

static void follow_uneven(struct machine *machine, const float *now, int ticks)
{
    uneven_follow(&machine->uneven, &machine->transforms, &machine->search.warp,
                  (struct past){now, machine->heard_ticks}, ticks);
}

/* A new flow can change a machine's pace, and then only its size shows that it is the same one. */
static bool has_uneven_size(const struct machine *machine, const float *now)
{
    const struct uneven *uneven = &machine->uneven;
    const float *own = uneven->own + WARP_MAX_TICKS - UNEVEN_MIN_TICKS;
    return machine->known_jitter > 0 &&
           wave_pressure_size(now - UNEVEN_MIN_TICKS, UNEVEN_MIN_TICKS) <
               SAME_UNEVEN_SIZE * uneven->usual_gain * wave_pressure_size(own, UNEVEN_MIN_TICKS);
}

static void look_for_uneven(struct machine *machine, const float *now, int ticks)
{
    struct sameness *sameness = &machine->sameness;
    const struct repetition *found = &sameness->latest;
    sameness->expected = machine->expects_nobody || machine->is_predicted;
    sameness->suspected = has_uneven_size(machine, now);
    if (!sameness_update(sameness, machine_tools(machine), (struct past){now, machine->heard_ticks},
                         ticks))
        return;
    if (explains(machine, found, now)) {
        /* A clock can fit an uneven machine for minutes by chance, so that stays in doubt. */
        if (is_uneven(machine) || machine->is_predicted)
            sameness_rest(sameness);
        else if (machine->knowledge == MACHINE_CERTAIN)
            sameness->verdict = SAMENESS_VARIED;
        return;
    }
    bool known =
        machine->knowledge == MACHINE_CERTAIN &&
        fabs(found->period_ticks / (2 * machine_turn_ticks(machine)) - 1) < SAME_UNEVEN_PERIOD;
    /* It may also be the machine and a patient who breathes in step, so nothing is learnt yet. */
    if ((known || sameness->suspected) && sameness->verdict == SAMENESS_VARIED)
        sameness->verdict = SAMENESS_MACHINE_LIKE;
    if (!sameness->expected && sameness->verdict != SAMENESS_MACHINE)
        return;
    take_as_uneven(machine, &found->shape, found->period_ticks, found->jitter);
    machine->news = MACHINE_FOUND;
    *sameness = (struct sameness){0};
    follow_uneven(machine, now, ticks);
}

void machine_update(struct machine *machine, const float *now, int ticks)
{
    machine->news = MACHINE_NO_NEWS;
    machine->steady_ticks = ticks_within_history(machine->steady_ticks + ticks);
    machine->followed_ticks = ticks_within_history(machine->followed_ticks + ticks);
    machine->wait_ticks = machine->wait_ticks > ticks ? machine->wait_ticks - ticks : 0;
    machine->heard_ticks = ticks_within_history(machine->heard_ticks + ticks);
    if (is_uneven(machine))
        follow_uneven(machine, now, ticks);
    else if (machine->knowledge != MACHINE_UNKNOWN)
        follow(machine, now, ticks);
    if (machine->wait_ticks == 0 && machine->steady_ticks >= FIRST_SEARCH_TICKS)
        search(machine, (struct past){now, machine->steady_ticks});
    look_for_uneven(machine, now, ticks);
    if (machine->expects_nobody && machine->knowledge == MACHINE_LIKELY)
        machine->knowledge = MACHINE_CERTAIN;
}

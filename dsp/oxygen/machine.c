#include "dsp/oxygen/machine.h"

#include <math.h>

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
/* What a suspect's evidence loses with each search that finds another rhythm. */
static const double SUSPECT_FADING = 0.3;
/* For a minute or two a deep sleeper is as even as a machine, so a shorter signal needs more. */
static const double SHORT_TICKS = 240 * TICK_HZ;
/* So does one with fewer cycles than this, as any few slow breaths are much alike. */
static const double FEW_CYCLES = 20;

enum {
    FIRST_SEARCH_TICKS = 60 * TICK_HZ,
    /* Searches cost more than all else, so they thin out as the signal stays the same. */
    EAGER_TICKS = 300 * TICK_HZ,
    UNSURE_WAIT_TICKS = 60 * TICK_HZ,
    FAINT_WAIT_TICKS = 120 * TICK_HZ, /* the machine is certain, but its comb hardly shows */
    SURE_WAIT_TICKS = 300 * TICK_HZ,
    RESTLESS_TICKS = 120 * TICK_HZ, /* a second jump within this time casts doubt on the cycle */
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
}

void machine_remember(const struct machine *machine, struct tubing_memory *memory)
{
    if (machine->knowledge != MACHINE_CERTAIN)
        return;
    const struct cycle *cycle = &machine->cycle;
    memory->turn_s = cycle->timing.period / (2 * TICK_HZ);
    memory->harmonics = cycle->count - 1;
    for (int k = 1; k < cycle->count; k++) {
        memory->real[k - 1] = crealf(cycle->shape.at[k]);
        memory->imaginary[k - 1] = cimagf(cycle->shape.at[k]);
    }
}

void machine_skip_past(struct machine *machine)
{
    machine->steady_ticks = machine->wait_ticks = 0;
}

bool machine_is_heard(const struct machine *machine)
{
    return machine->knowledge != MACHINE_UNKNOWN && machine->cycle.gain > 0;
}

static void split_cycle(const struct cycle *cycle, struct past slope, float *own, float *rest)
{
    cycle_render(cycle, slope.count, own);
    const float *whole = slope.now - slope.count;
    for (int i = 0; i < slope.count; i++)
        rest[i] = whole[i] == 0 ? 0 : whole[i] - own[i]; /* a gap has no slope, and no machine */
}

void machine_split(const struct machine *machine, struct past slope, float *own, float *rest)
{
    split_cycle(&machine->cycle, slope, own, rest);
    if (machine->hum_hz > 0)
        sine_remove(machine->hum_hz, rest, slope.count);
}

static void find_hum(struct machine *machine, struct past slope)
{
    float own[HUM_TICKS];
    float rest[HUM_TICKS];
    int count = slope.count < HUM_TICKS ? slope.count : HUM_TICKS;
    split_cycle(&machine->cycle, (struct past){slope.now, count}, own, rest);
    double hz = comb_loudest_hz(&machine->comb, (struct past){rest + count, count});
    machine->hum_hz = sine_is_steady(hz, rest, count) ? hz : 0;
}

static bool same_period(double ticks, double other_ticks)
{
    return fabs(ticks - other_ticks) < SAME_PERIOD * ticks;
}

static void drop(struct machine *machine)
{
    machine->knowledge = MACHINE_UNKNOWN;
    machine->suspect = (struct suspect){0};
}

static void follow(struct machine *machine, const float *now, int ticks)
{
    cycle_follow(&machine->cycle, now, ticks);
    struct jump jump = jump_find(&machine->cycle);
    bool soon = machine->followed_ticks < RESTLESS_TICKS;
    machine->restless = soon && (machine->restless || jump.found);
    if (!jump.found)
        return;
    machine->news = MACHINE_JUMPED;
    machine->followed_ticks = machine->wait_ticks = 0;
    /* A wrong cycle jumps again and again, which must not keep the search from seeing minutes. */
    if (!machine->restless)
        machine_skip_past(machine);
    if (machine->knowledge == MACHINE_CERTAIN)
        cycle_restart(&machine->cycle, now, jump.start, jump.gain);
    else
        drop(machine);
}

/* Adds what earlier searches found of the same rhythm, without counting any part twice. */
static double add_past_evidence(struct suspect *suspect, struct rhythm rhythm)
{
    if (same_period(rhythm.cycle_ticks, suspect->cycle_ticks)) {
        suspect->evidence += rhythm.evidence * UNSURE_WAIT_TICKS / HISTORY_TICKS;
        return rhythm.evidence + suspect->evidence;
    }
    suspect->evidence -= SUSPECT_FADING;
    if (suspect->evidence <= 0)
        *suspect = (struct suspect){rhythm.cycle_ticks};
    return rhythm.evidence;
}

static double power_left(const struct cycle *cycle, const float *now)
{
    float own[FIRST_SEARCH_TICKS];
    float rest[FIRST_SEARCH_TICKS];
    split_cycle(cycle, (struct past){now, FIRST_SEARCH_TICKS}, own, rest);
    return wave_variance(rest, FIRST_SEARCH_TICKS);
}

static void learn(struct machine *machine, struct past slope, double cycle_ticks)
{
    cycle_init(&machine->trial, &machine->transforms, cycle_ticks);
    cycle_learn(&machine->trial, slope);
    bool no_better =
        machine_is_heard(machine) && power_left(&machine->trial, slope.now) >
                                         RIVAL_LEAVES * power_left(&machine->cycle, slope.now);
    if (no_better || jump_in_every_cycle(&machine->trial))
        return;
    if (machine->knowledge != MACHINE_CERTAIN ||
        !same_period(cycle_ticks, machine->cycle.timing.period))
        machine->knowledge = MACHINE_LIKELY;
    machine->cycle = machine->trial;
    machine->news = MACHINE_FOUND;
    machine->followed_ticks = 0;
    machine->restless = false;
    machine->suspect = (struct suspect){0};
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
    bool fits = machine_is_heard(machine) && !machine->restless;
    double own = fits ? comb_evidence(&machine->comb, machine->cycle.timing.period) : 0;
    bool is_long = slope.count >= EAGER_TICKS;
    double evidence =
        fits || !is_long ? rhythm.evidence : add_past_evidence(&machine->suspect, rhythm);
    double enough_ticks = fmax(SHORT_TICKS, FEW_CYCLES * rhythm.cycle_ticks);
    double needed = LIKELY_EVIDENCE * fmax(1, enough_ticks / slope.count);
    if (evidence >= fmax(needed, RIVAL_LEAD * own) &&
        !sine_is_all(comb_loudest_hz(&machine->comb, slope), slope))
        learn(machine, slope, rhythm.cycle_ticks);
    else if (machine->knowledge == MACHINE_LIKELY)
        review(machine, own, slope.count);
    else if (machine->restless && slope.count == HISTORY_TICKS)
        drop(machine);
    if (machine->may_hum && machine_is_heard(machine))
        find_hum(machine, slope);
    int certain_wait_ticks = own >= EXPECTED_EVIDENCE ? SURE_WAIT_TICKS : FAINT_WAIT_TICKS;
    if (is_long)
        machine->wait_ticks =
            machine->knowledge == MACHINE_CERTAIN && fits ? certain_wait_ticks : UNSURE_WAIT_TICKS;
}

static int within_history(int ticks)
{
    return ticks < HISTORY_TICKS ? ticks : HISTORY_TICKS;
}

void machine_update(struct machine *machine, const float *now, int ticks)
{
    machine->news = MACHINE_NO_NEWS;
    machine->steady_ticks = within_history(machine->steady_ticks + ticks);
    machine->followed_ticks = within_history(machine->followed_ticks + ticks);
    machine->wait_ticks = machine->wait_ticks > ticks ? machine->wait_ticks - ticks : 0;
    if (machine->knowledge != MACHINE_UNKNOWN)
        follow(machine, now, ticks);
    if (machine->wait_ticks == 0 && machine->steady_ticks >= FIRST_SEARCH_TICKS)
        search(machine, (struct past){now, machine->steady_ticks});
}

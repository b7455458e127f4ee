#include "dsp/oxygen/machine.h"

#include <math.h>
#include <string.h>

#include "dsp/oxygen/hum.h"
#include "dsp/oxygen/wave.h"

/* For a rhythm to be tried. Noise reaches 4. */
static const double MIN_EVIDENCE[] = {
    [HEARING_SILENCE] = 5, [HEARING_DEAF] = 5, [HEARING_COMPRESSOR] = 4};
/* Of the period: within this, a search has found the same cycle again. */
static const double SAME_PERIOD = 0.012;
/* Past this change of size, besides the error of measuring it, the flow setting has changed. */
static const double GAIN_TOLERANCE = 0.15;
static const double GAIN_ERRORS = 5.2;
/* A patient seldom makes the size seem to change by this much. */
static const double FAIR_CHANGE = 0.4;
/* Of the power. With less beside it, a sine is no hum but a bench test. */
static const float MIN_BESIDE_HUM = 0.01F;

enum {
    FIRST_SEARCH_TICKS = 60 * TICK_HZ,
    LEARNING_TICKS = 120 * TICK_HZ, /* six turns of the slowest machine */
    /* A search costs as much as ten phases do. */
    LOCKED_WAIT_TICKS = 1800 * TICK_HZ,
    UNKNOWN_WAIT_TICKS = 600 * TICK_HZ,
    SUSPICION_TICKS = 150 * TICK_HZ,
    MIN_TURNS = 5,
};

void machine_init(struct machine *machine, bool deaf)
{
    machine->deaf = deaf;
    machine_forget(machine);
    comb_init(&machine->comb);
}

void machine_finish(struct machine *machine)
{
    comb_finish(&machine->comb);
}

static void start_afresh(struct machine *machine, enum machine_grip grip)
{
    machine->grip = grip;
    machine->steady_ticks = machine->wait_ticks = 0;
}

static enum hearing unheard(const struct machine *machine)
{
    return machine->deaf ? HEARING_DEAF : HEARING_SILENCE;
}

void machine_forget(struct machine *machine)
{
    start_afresh(machine, MACHINE_UNKNOWN);
    machine->hearing = unheard(machine);
}

static bool same_period(double ticks, double other_ticks)
{
    return fabs(ticks - other_ticks) < SAME_PERIOD * ticks;
}

static enum acquaintance acquaintance(const struct machine *machine, double period_ticks)
{
    if (same_period(period_ticks, machine->familiar_ticks))
        return RHYTHM_FAMILIAR;
    if (machine->grip == MACHINE_SLIPPED && same_period(period_ticks, machine->cycle.period_ticks))
        return RHYTHM_SEEN_BEFORE;
    const struct suspects *suspects = &machine->suspects;
    for (int i = 0; i < suspects->count && suspects->age_ticks >= HISTORY_TICKS; i++)
        if (same_period(period_ticks, suspects->periods_ticks[i]))
            return RHYTHM_SEEN_BEFORE;
    return RHYTHM_NEW;
}

/* Leaves the likeliest rhythm in `found`, unless none is likely enough. */
static bool try_rhythms(struct machine *machine, struct past slope, struct suspects *suspects)
{
    double longest_ticks = fmin(TURN_MAX_TICKS, (double)slope.count / MIN_TURNS);
    /* Early on, a slow machine is out of the search's reach, and cannot compete. */
    double least = slope.count < LEARNING_TICKS ? CORRELATION_CERTAIN : 0;
    double best = -INFINITY;
    double tried_ticks = 0;
    comb_load(&machine->comb, slope);
    for (int i = 0; i < MACHINE_CANDIDATES && best < CORRELATION_CERTAIN; i++) {
        struct rhythm rhythm = comb_take(&machine->comb, longest_ticks);
        if (rhythm.evidence < MIN_EVIDENCE[machine->hearing])
            break;
        bool again = same_period(rhythm.period_ticks, tried_ticks);
        tried_ticks = rhythm.period_ticks;
        if (again || tried_ticks < TURN_MIN_TICKS)
            continue;
        cycle_learn(&machine->trial, slope, tried_ticks);
        struct witness witness = {rhythm.evidence, machine->hearing,
                                  acquaintance(machine, tried_ticks)};
        double odds = correlation(&machine->trial, slope, witness);
        if (odds > -CORRELATION_OF_RETURN)
            suspects->periods_ticks[suspects->count++] = tried_ticks;
        if (odds > best) {
            best = odds;
            machine->found = machine->trial;
        }
    }
    return best >= least;
}

/* A shape that has matured is better than any that one search can learn. */
static void adopt(struct machine *machine)
{
    bool same = machine->grip == MACHINE_LOCKED &&
                same_period(machine->found.period_ticks, machine->cycle.period_ticks);
    if (same && machine->proven && !machine->shaky && machine->cycle.age_ticks > 0)
        machine->familiar_ticks = machine->cycle.period_ticks;
    else
        machine->cycle = machine->found;
    machine->proven &= same;
    machine->grip = MACHINE_LOCKED;
}

/* A hum that is faster than any machine is taken out first, so that it hides no sign of one. */
static struct past without_fast_hum(struct machine *machine, struct past slope, float *copy)
{
    double hum_hz = hum_find_hz(&machine->comb, slope);
    if (hum_hz * TURN_MIN_TICKS < TICK_HZ)
        return slope;
    memcpy(copy, slope.now - slope.count, (size_t)slope.count * sizeof(float));
    hum_remove(hum_hz, copy, slope.count);
    bool all_hum = wave_variance(copy, slope.count) <
                   MIN_BESIDE_HUM * wave_variance(slope.now - slope.count, slope.count);
    return all_hum ? slope : (struct past){copy + slope.count, slope.count};
}

static double find_hum_hz(struct machine *machine, struct past slope)
{
    float own[HISTORY_TICKS];
    float rest[HISTORY_TICKS];
    cycle_split(&machine->cycle, slope, own, rest);
    return hum_find_hz(&machine->comb, (struct past){rest + slope.count, slope.count});
}

static void search(struct machine *machine, struct past slope)
{
    /* A cycle that still fits is kept, even if coughs or speech have blurred its comb. */
    bool still_fits = machine->grip == MACHINE_LOCKED && machine->proven && !machine->shaky;
    struct suspects suspects = {0};
    bool may_hum = machine->hearing == HEARING_DEAF;
    float copy[HISTORY_TICKS];
    bool found =
        try_rhythms(machine, may_hum ? without_fast_hum(machine, slope, copy) : slope, &suspects);
    if (found)
        adopt(machine);
    else if (slope.count >= LEARNING_TICKS && !still_fits)
        machine->grip = MACHINE_UNKNOWN;
    machine->hum_hz = may_hum && machine->grip == MACHINE_LOCKED ? find_hum_hz(machine, slope) : 0;
    if (machine->suspects.count == 0 || machine->suspects.age_ticks >= HISTORY_TICKS)
        machine->suspects = suspects;
    if (slope.count < HISTORY_TICKS)
        return;
    machine->wait_ticks = found ? LOCKED_WAIT_TICKS : UNKNOWN_WAIT_TICKS;
    if (!found && machine->suspects.count > 0)
        machine->wait_ticks = HISTORY_TICKS - machine->suspects.age_ticks;
}

static void follow(struct machine *machine, const float *now, int ticks)
{
    struct fit fit = cycle_follow(&machine->cycle, (struct past){now, HISTORY_TICKS}, ticks);
    double change = fabs(fit.gain - 1);
    /* Half of a poor phase's evidence carries over, so that two in a row add up. */
    double errors = (change - GAIN_TOLERANCE) / fit.error;
    machine->shaky = change >= FAIR_CHANGE;
    bool changed = errors + (machine->shaky ? machine->shaky_errors * 0.5 : 0) > GAIN_ERRORS;
    machine->shaky_errors = machine->shaky && machine->grip == MACHINE_LOCKED ? errors : 0;
    /* The flow may have been turned a little, which a long memory would be slow to follow. */
    if (errors > 0)
        machine->cycle.age_ticks -= machine->cycle.age_ticks / 2;
    if (machine->grip == MACHINE_SLIPPED) {
        if (change + fit.error < FAIR_CHANGE && change < GAIN_TOLERANCE + fit.error)
            start_afresh(machine, MACHINE_LOCKED);
    } else if (!machine->shaky && !changed) {
        machine->proven |= machine->steady_ticks >= LEARNING_TICKS;
    } else if (!machine->proven) {
        machine->grip = MACHINE_UNKNOWN;
        machine->wait_ticks = 0;
    } else if (changed) {
        start_afresh(machine, MACHINE_SLIPPED);
    } else {
        machine->wait_ticks -= LOCKED_WAIT_TICKS / 2;
    }
}

static void hear(struct machine *machine, bool compressor, int ticks)
{
    if (compressor && machine->hearing != HEARING_COMPRESSOR && machine->grip == MACHINE_UNKNOWN)
        start_afresh(machine, MACHINE_UNKNOWN);
    machine->compressor = compressor;
    machine->silent_ticks =
        compressor ? 0 : (int)fmin(machine->silent_ticks + ticks, HISTORY_TICKS);
    if (compressor)
        machine->hearing = HEARING_COMPRESSOR;
    else if (machine->silent_ticks > LEARNING_TICKS && machine->grip == MACHINE_UNKNOWN)
        machine->hearing = unheard(machine);
}

void machine_update(struct machine *machine, const float *now, int ticks, bool compressor)
{
    hear(machine, compressor, ticks);
    machine->steady_ticks = (int)fmin(machine->steady_ticks + ticks, HISTORY_TICKS);
    machine->wait_ticks -= ticks;
    machine->suspects.age_ticks = (int)fmin(machine->suspects.age_ticks + ticks, HISTORY_TICKS);
    if (machine->grip != MACHINE_UNKNOWN)
        follow(machine, now, ticks);

    struct past slope = {now, machine->steady_ticks};
    bool locked = machine->grip == MACHINE_LOCKED;
    if (machine->wait_ticks <= 0 && slope.count >= (locked ? LEARNING_TICKS : FIRST_SEARCH_TICKS))
        search(machine, slope);
    else if (locked && slope.count == HISTORY_TICKS)
        cycle_mature(&machine->cycle, slope, ticks);
}

void machine_suspect(struct machine *machine)
{
    machine->wait_ticks -= SUSPICION_TICKS;
}

bool machine_learning(const struct machine *machine, bool suspected)
{
    if (machine->grip == MACHINE_UNKNOWN)
        return (machine->hearing == HEARING_COMPRESSOR || suspected) &&
               machine->steady_ticks < LEARNING_TICKS;
    return machine->grip == MACHINE_SLIPPED;
}

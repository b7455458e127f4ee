#include "dsp/oxygen/machine.h"

#include <math.h>

/* For a rhythm to be tried. Noise reaches 4, and natural breathing seldom 8. */
static const double MIN_EVIDENCE[] = {
    [HEARING_SILENCE] = 9, [HEARING_DEAF] = 8, [HEARING_COMPRESSOR] = 4};
/* Of the period: within this, a search has found the same cycle again. */
static const double SAME_PERIOD = 0.012;
/* Past this change of size, besides the error of measuring it, the flow setting has changed. */
static const double GAIN_TOLERANCE = 0.15;
static const double GAIN_ERRORS = 4.5;
/* A patient seldom makes the size seem to change by this much. */
static const double FAIR_CHANGE = 0.4;

enum {
    FIRST_SEARCH_TICKS = 60 * TICK_HZ,
    LEARNING_TICKS = 120 * TICK_HZ, /* six turns of the slowest machine */
    /* A search costs as much as ten phases do. */
    LOCKED_WAIT_TICKS = 1800 * TICK_HZ,
    UNKNOWN_WAIT_TICKS = 600 * TICK_HZ,
    SUSPICION_TICKS = 150 * TICK_HZ,
    MIN_TURNS = 5,
    CANDIDATES = 3, /* a paced patient, the heartbeat and the machine */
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

static void search(struct machine *machine, struct past slope)
{
    double longest_ticks = fmin(TURN_MAX_TICKS, (double)slope.count / MIN_TURNS);
    double best = 0;
    double old_ticks = machine->grip == MACHINE_LOCKED ? machine->cycle.period_ticks : 0;
    /* A cycle that still fits is kept, even if coughs or speech have blurred its comb. */
    bool still_fits = old_ticks > 0 && machine->proven && !machine->shaky;
    double tried_ticks = 0;
    comb_load(&machine->comb, slope);
    for (int i = 0; i < CANDIDATES && best < LIKENESS_CERTAIN; i++) {
        struct rhythm rhythm = comb_take(&machine->comb, longest_ticks);
        if (rhythm.evidence < MIN_EVIDENCE[machine->hearing])
            break;
        bool again = same_period(rhythm.period_ticks, tried_ticks);
        tried_ticks = rhythm.period_ticks;
        if (again || rhythm.period_ticks < TURN_MIN_TICKS)
            continue;
        cycle_learn(&machine->trial, slope, rhythm.period_ticks);
        double score = likeness(&machine->trial, rhythm.evidence, slope, machine->hearing);
        /* Early on, a slow machine is out of the search's reach, and cannot compete. */
        if (score > best && (slope.count >= LEARNING_TICKS || score >= LIKENESS_CERTAIN)) {
            best = score;
            machine->cycle = machine->trial;
        }
    }
    if (best > 0 && !same_period(machine->cycle.period_ticks, old_ticks))
        machine->proven = false;
    if (best > 0)
        machine->grip = MACHINE_LOCKED;
    else if (slope.count >= LEARNING_TICKS && !still_fits)
        machine->grip = MACHINE_UNKNOWN;
    if (slope.count == HISTORY_TICKS)
        machine->wait_ticks = best > 0 ? LOCKED_WAIT_TICKS : UNKNOWN_WAIT_TICKS;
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
    if (machine->grip != MACHINE_UNKNOWN)
        follow(machine, now, ticks);

    struct past slope = {now, machine->steady_ticks};
    bool locked = machine->grip == MACHINE_LOCKED;
    if (machine->wait_ticks <= 0 && slope.count >= (locked ? LEARNING_TICKS : FIRST_SEARCH_TICKS))
        search(machine, slope);
    else if (locked && slope.count == HISTORY_TICKS)
        cycle_refresh(&machine->cycle, slope);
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

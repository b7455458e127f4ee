#include "dsp/oxygen/verdict.h"

#include <math.h>

#include "base/cleanup.h"

/* With more of the phase lost or clipped than this, even its state is unknown. */
static const double MAX_DAMAGED_SHARE = 0.5;
/* A longer gap could hide a whole breath. */
static const double MAX_MISSING_S = 0.8;
/* Clipping bends the wave but keeps its timing, so a little is borne. */
static const double MAX_CLIPPED_SHARE = 0.15;
/* The range is 4 to 60/min; a breather at either end strays past it in single phases. */
static const double MIN_RATE_BPM = 3.3;
static const double MAX_RATE_BPM = 68;

/* Breathing does not get this much larger in a phase, or this much rougher. Jolts and speech do. */
static const double MAX_GROWTH = 2.3;
static const double MAX_ROUGHENING = 2.4;
/* The least that speech shows. */
static const double SPEECH_IRREGULARITY = 0.25;
/* A lasting roughness becomes the usual by this factor a phase. */
static const double ROUGHNESS_DRIFT = 1.3;

/* Beside the size of the machine's cycle: what taking it out leaves at best, and at worst. */
static const double LEAST_REMAINS = 0.14;
static const double MOST_REMAINS = 0.35;
/* Of their size: breaths that differ less from those of two turns before are part of the shape. */
static const double GHOST_NOVELTY = 0.5;
/* Irregularity counts this much more beside a cycle as large as the breaths, for what it leaves. */
static const double REMAINS_CAUTION = 0.55;
/* And this many times as much, while a machine that cannot be heard may still be in the signal. */
static const double DEAF_CAUTION = 2;
/* Beside the breaths, a smaller cycle changes no count even if it was learnt wrongly. */
static const double HARMLESS_CYCLE = 0.5;
/* The variation in timing, and the distance from a multiple of its rate, of a machine's echo. */
static const double CLOCKWORK = 0.017;
/* Peaks that a cycle of both beds can have. */
static const double MAX_ECHOES = 4;
/* How near its own rate a faint echo comes. */
static const double ECHO_SHARE = 0.1;

/* Hiss this many times the least amplitude of a breath could be hiding a patient. */
static const double LOUD_HISS = 10;
/* The most doubt with which breaths are believed in spite of hiss, or where none were before. */
static const double DOUBT_IN_HISS = 0.4;
static const double DOUBT_FOR_NEWCOMER = 0.7;
/* Even a jolt that is too small to void its own phase can mark a change of machine. */
static const double DOUBT_OF_JOLT = 0.5;

struct doubt {
    double size; /* 0 for none; 1 halves the quality */
    enum phase_reason reason;
};

enum phase_reason verdict_on_damage(struct damage damage, int phase_s)
{
    if (damage.missing_s > MAX_DAMAGED_SHARE * phase_s)
        return REASON_GAP;
    if (damage.clipped_s > MAX_DAMAGED_SHARE * phase_s)
        return REASON_CLIPPED;
    return damage.stuck ? REASON_STUCK : REASON_NONE;
}

static double breaths_per_turn(const struct findings *findings)
{
    return findings->breaths->rate_bpm * findings->machine->cycle.period_ticks / (60 * TICK_HZ);
}

/* Behind a kink, the machine's cycle grows and the patient is gone. */
static bool keeps_machine_time(const struct findings *findings)
{
    double per_cycle = 2 * breaths_per_turn(findings);
    return findings->machine_pa > 0 && findings->breaths->train.variation < CLOCKWORK &&
           round(per_cycle) <= MAX_ECHOES &&
           fabs(per_cycle - round(per_cycle)) < CLOCKWORK * per_cycle;
}

static double excess_over(double value, double usual, double limit)
{
    return usual > 0 ? breaths_excess(value / usual, limit) : 0;
}

/* Breathing that speeds up gets rougher too, but stays even. */
static double roughening(const struct breaths *breaths, const struct precedent *precedent)
{
    double excess = excess_over(breaths->roughness, precedent->roughness, MAX_ROUGHENING);
    return fmin(excess, breaths->irregularity / SPEECH_IRREGULARITY);
}

static struct doubt worst_doubt(const struct findings *findings, const struct precedent *precedent)
{
    const struct breaths *breaths = findings->breaths;
    double cycle_share = fmin(findings->machine_pa / breaths->size_pa, 1);
    double caution = machine_learning(findings->machine, findings->machine->deaf)
                         ? DEAF_CAUTION
                         : 1 + REMAINS_CAUTION * cycle_share;
    bool in_range = breaths->rate_bpm >= MIN_RATE_BPM && breaths->rate_bpm <= MAX_RATE_BPM;
    /* A jolt, and then a cycle that fits poorly: the machine has most likely been changed. */
    bool misfit = cycle_share > 0 && findings->machine->shaky && precedent->jolted;
    const struct doubt doubts[] = {
        {findings->damage.missing_s / MAX_MISSING_S, REASON_GAP},
        {findings->damage.clipped_s / findings->settings->phase_s / MAX_CLIPPED_SHARE,
         REASON_CLIPPED},
        {isnan(breaths->rate_bpm) ? INFINITY : 0, REASON_TOO_FEW_BREATHS},
        {in_range ? 0 : INFINITY, REASON_OUT_OF_RANGE},
        {misfit || keeps_machine_time(findings) ? INFINITY : breaths->disturbance,
         REASON_DISTURBED},
        {excess_over(breaths->size_pa, precedent->size_pa, MAX_GROWTH), REASON_DISTURBED},
        {roughening(breaths, precedent), REASON_DISTURBED},
        {breaths->irregularity * caution, REASON_IRREGULAR},
    };
    /* Causes come before their effects, so the first grave doubt gives the reason. */
    struct doubt worst = doubts[0];
    for (size_t i = 1; i < COUNT_OF(doubts); i++)
        if (doubts[i].size > worst.size)
            worst =
                (struct doubt){doubts[i].size, worst.size > 1 ? worst.reason : doubts[i].reason};
    return worst;
}

static bool is_quiet(const struct findings *findings)
{
    double least_pa = findings->settings->min_amplitude_pa;
    if (findings->breaths->hiss)
        least_pa = fmax(LOUD_HISS * least_pa, findings->machine_pa);
    return findings->breaths->amplitude_pa < least_pa;
}

/* What is faint beside the machine counts as a patient only if it behaves like one. */
static bool is_remains_of_machine(const struct findings *findings)
{
    const struct breaths *breaths = findings->breaths;
    if (findings->novelty_pa <
        fmin(GHOST_NOVELTY * breaths->size_pa, LEAST_REMAINS * findings->machine_pa))
        return true;
    if (breaths->size_pa >= MOST_REMAINS * findings->machine_pa)
        return false;
    return breaths->size_pa < LEAST_REMAINS * findings->machine_pa ||
           breaths->irregularity > DOUBT_FOR_NEWCOMER || breaths->train.count < 4 ||
           breaths->train.variation < CLOCKWORK ||
           fabs(breaths_per_turn(findings) - 1) < ECHO_SHARE;
}

/* Whether the breaths that were found may be the machine's, as its cycle is not learnt yet. */
static bool may_be_machine(const struct findings *findings)
{
    const struct machine *machine = findings->machine;
    const struct breaths *breaths = findings->breaths;
    if (machine->grip == MACHINE_LOCKED)
        return !machine->proven && findings->machine_pa > HARMLESS_CYCLE * breaths->size_pa;
    bool ticks_over = findings->valve_like && breaths->train.variation < CLOCKWORK / 2 &&
                      breaths->rate_bpm < 60.0 * TICK_HZ / TURN_MIN_TICKS;
    return machine_learning(machine, ticks_over);
}

/* Hiss that sets in suddenly, with the patient on the tubing, is the patient talking. */
static bool is_drowned(const struct findings *findings, const struct precedent *precedent)
{
    const struct breaths *breaths = findings->breaths;
    return breaths->hiss && breaths->irregularity > DOUBT_IN_HISS &&
           roughening(breaths, precedent) <= 1;
}

static struct phase evaluate(const struct findings *findings, const struct precedent *precedent,
                             struct phase phase)
{
    const struct machine *machine = findings->machine;
    struct doubt doubt = worst_doubt(findings, precedent);
    phase.state = THERAPY_UNUSABLE;
    if (is_quiet(findings) || is_remains_of_machine(findings)) {
        bool running = machine->grip == MACHINE_LOCKED || machine->compressor;
        phase.state = running ? THERAPY_IDLE : THERAPY_OFF;
        phase.reason = running ? REASON_NO_PATIENT : REASON_NO_SIGNAL;
    } else if (may_be_machine(findings)) {
        phase.reason = REASON_LEARNING;
    } else if (is_drowned(findings, precedent)) {
        phase.reason = REASON_NOISE;
    } else if (precedent->vacant && doubt.size > DOUBT_FOR_NEWCOMER) {
        phase.reason = doubt.reason;
    } else {
        phase.state = THERAPY_IN_USE;
        phase.quality = 1 / (1 + doubt.size * doubt.size);
        bool trusted = phase.quality > 0 && phase.quality >= findings->settings->min_quality;
        phase.rate_bpm = trusted ? findings->breaths->rate_bpm : NAN;
        phase.reason = trusted ? REASON_NONE : doubt.reason;
    }
    return phase;
}

void verdict_give(const struct findings *findings, struct precedent *precedent, struct phase *phase)
{
    const struct breaths *breaths = findings->breaths;
    *phase = evaluate(findings, precedent, *phase);
    double growth = excess_over(breaths->size_pa, precedent->size_pa, MAX_GROWTH);
    precedent->jolted = fmax(growth, breaths->disturbance) > DOUBT_OF_JOLT;
    precedent->size_pa = breaths->size_pa;
    if (phase->state != THERAPY_UNUSABLE)
        precedent->vacant = phase->state != THERAPY_IN_USE;
    double ceiling = precedent->roughness > 0 ? ROUGHNESS_DRIFT * precedent->roughness : INFINITY;
    precedent->roughness = precedent->vacant ? 0 : fmin(breaths->roughness, ceiling);
}

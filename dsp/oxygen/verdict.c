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

/* What is this many times the part that the machine cannot explain is the machine, grown larger. */
static const double MAX_OVER_UNEXPLAINED = 3;
/* Breathing does not get this much rougher in a phase. Speech does. */
static const double MAX_ROUGHENING = 2.4;
/* The least that speech shows. */
static const double SPEECH_IRREGULARITY = 0.5;
/* A lasting roughness becomes the usual by this factor a phase. */
static const double ROUGHNESS_DRIFT = 1.3;

/* Irregularity counts this much more beside a cycle as large as the breaths, for what it leaves. */
static const double REMAINS_CAUTION = 0.55;
/* And this many times as much while a machine may be in the signal that is yet to be found. */
static const double UNSETTLED_CAUTION = 2.5;
/* Of the machine's size and pace: a rhythm this small and this near may be what it leaves. */
static const double MOST_REMAINS = 0.25;
static const double SAME_PACE = 0.3;
/* That is less even than breathing, so irregularity then counts this many times more. */
static const double SAME_PACE_CAUTION = 1.5;
/* With too little margin, uneven turns merge fast breaths. The count is then low, and less even. */
static const double MASKED_CAUTION = 2;
/* A count of this few breaths may be only so much slower, or smaller, than the one before. */
static const int FEW_BREATHS = 4;
static const double MAX_SLOWING = 1.3;
static const double MAX_SHRINKING = 1.5;
/* When the last minutes were more disturbed than this, a phase that seems calm is less believed. */
static const double USUAL_DISTURBANCE = 0.5;
static const double DISTURBANCE_RENEWAL = 0.2;
/* The most irregularity with which breaths are believed in spite of hiss. */
static const double DOUBT_IN_HISS = 0.4;

enum phase_reason verdict_on_damage(struct damage damage, int phase_s)
{
    if (damage.missing_s > MAX_DAMAGED_SHARE * phase_s)
        return REASON_GAP;
    if (damage.clipped_s > MAX_DAMAGED_SHARE * phase_s)
        return REASON_CLIPPED;
    return damage.stuck ? REASON_STUCK : REASON_NONE;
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

/* A few edges around a pause can look like slow breathing. That lasts, and a pause does not. */
static double sudden_slowness(const struct breaths *breaths, const struct precedent *precedent)
{
    if (breaths->train.count > FEW_BREATHS)
        return 0;
    return fmax(excess_over(precedent->rate_bpm, breaths->rate_bpm, MAX_SLOWING),
                excess_over(precedent->size_pa, breaths->size_pa, MAX_SHRINKING));
}

/* Turns that vary in size leave a rhythm of their own, which can outweigh faint breaths. */
static bool may_be_remains(const struct findings *findings)
{
    const struct breaths *breaths = findings->breaths;
    return breaths->size_pa < MOST_REMAINS * findings->machine_pa &&
           fabs(breaths->rate_bpm - findings->machine_bpm) < SAME_PACE * findings->machine_bpm;
}

struct doubt verdict_on_rate(const struct findings *findings, const struct precedent *precedent)
{
    const struct breaths *breaths = findings->breaths;
    double caution = !findings->settled
                         ? UNSETTLED_CAUTION
                         : 1 + REMAINS_CAUTION * fmin(findings->machine_pa / breaths->size_pa, 1);
    if (may_be_remains(findings))
        caution *= SAME_PACE_CAUTION;
    if (findings->masked)
        caution *= MASKED_CAUTION;
    double unrest = fmax(1, precedent->disturbance / USUAL_DISTURBANCE);
    bool in_range = breaths->rate_bpm >= MIN_RATE_BPM && breaths->rate_bpm <= MAX_RATE_BPM;
    const struct doubt doubts[] = {
        {findings->damage.missing_s / MAX_MISSING_S, REASON_GAP},
        {findings->damage.clipped_s / findings->settings->phase_s / MAX_CLIPPED_SHARE,
         REASON_CLIPPED},
        {isnan(breaths->rate_bpm) ? INFINITY : 0, REASON_TOO_FEW_BREATHS},
        {in_range ? 0 : INFINITY, REASON_OUT_OF_RANGE},
        {findings->jumped ? INFINITY : breaths->disturbance * unrest, REASON_DISTURBED},
        {fmax(breaths->pause, sudden_slowness(breaths, precedent)), REASON_APNEA},
        {excess_over(breaths->size_pa, findings->unexplained_pa, MAX_OVER_UNEXPLAINED),
         REASON_DISTURBED},
        {roughening(breaths, precedent), REASON_DISTURBED},
        {breaths->irregularity * caution, findings->masked ? REASON_CANNOT_HEAR : REASON_IRREGULAR},
    };
    /* Causes come before their effects, so the first grave doubt gives the reason. */
    struct doubt worst = doubts[0];
    for (size_t i = 1; i < COUNT_OF(doubts); i++)
        if (doubts[i].size > worst.size)
            worst =
                (struct doubt){doubts[i].size, worst.size > 1 ? worst.reason : doubts[i].reason};
    return worst;
}

/* Hiss that sets in suddenly, with the patient on the tubing, is the patient talking. */
bool verdict_is_hiss(const struct breaths *breaths, const struct precedent *precedent)
{
    bool clear = breaths->irregularity < DOUBT_IN_HISS && breaths->train.count > FEW_BREATHS;
    return breaths->hiss && !clear && roughening(breaths, precedent) <= 1;
}

void precedent_update(struct precedent *precedent, const struct breaths *breaths, bool in_use)
{
    double ceiling = precedent->roughness > 0 ? ROUGHNESS_DRIFT * precedent->roughness : INFINITY;
    precedent->roughness = in_use ? fmin(breaths->roughness, ceiling) : 0;
    precedent->size_pa = breaths->size_pa;
    precedent->disturbance +=
        DISTURBANCE_RENEWAL * (fmin(breaths->disturbance, 1.5) - precedent->disturbance);
    if (!isnan(breaths->rate_bpm))
        precedent->rate_bpm = breaths->rate_bpm;
}

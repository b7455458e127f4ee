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

/* Irregularity counts this much more where the machine may leave this share of the breaths. */
static const double REMAINS_CAUTION = 0.45;
static const double FULL_CAUTION_LEFTOVER = 0.2;
/* And this many times as much while a machine may be in the signal that is yet to be found. */
static const double UNSETTLED_CAUTION = 1.6;
/* It also grows with this power of the whole size over the part that is surely not the machine's.
 */
static const double UNEVEN_TURNS_CAUTION = 1.5;
/* Of a known machine's pace: a count this near may be that machine. */
static const double SAME_PACE = 0.05;
/* A count of this few breaths may be only so much slower, or smaller, than the one before. */
static const int FEW_BREATHS = 5;
static const double MAX_SLOWING = 1.3;
static const double MAX_SHRINKING = 1.5;
/* When the last minutes were more disturbed than this, a phase that seems calm is less believed. */
static const double USUAL_DISTURBANCE = 0.5;
static const double DISTURBANCE_RENEWAL = 0.2;
/* Breaths are believed in spite of hiss if they are this even, and too many to be so by chance. */
static const double DOUBT_IN_HISS = 0.35;
static const int BREATHS_IN_HISS = 7;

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

static bool is_breathing_pace(double bpm)
{
    return bpm >= MIN_RATE_BPM && bpm <= MAX_RATE_BPM;
}

struct doubt verdict_on_rate(const struct findings *findings, const struct precedent *precedent)
{
    const struct breaths *breaths = findings->breaths;
    double caution =
        !findings->settled
            ? UNSETTLED_CAUTION
            : 1 + REMAINS_CAUTION *
                      fmin(findings->leftover_pa / (FULL_CAUTION_LEFTOVER * breaths->size_pa), 1);
    /* Turns that vary in size leave a rhythm of their own, which can outweigh faint breaths. */
    caution *= pow((breaths->size_pa + WAVE_TINY) / (findings->unexplained_pa + WAVE_TINY),
                   UNEVEN_TURNS_CAUTION);
    double unrest = fmax(1, precedent->disturbance / USUAL_DISTURBANCE);
    bool at_machine_pace =
        fabs(breaths->rate_bpm - findings->known_bpm) < SAME_PACE * findings->known_bpm;
    const struct doubt doubts[] = {
        {findings->damage.missing_s / MAX_MISSING_S, REASON_GAP},
        {findings->damage.clipped_s / findings->settings->phase_s / MAX_CLIPPED_SHARE,
         REASON_CLIPPED},
        {isnan(breaths->rate_bpm) ? INFINITY : 0, REASON_TOO_FEW_BREATHS},
        {is_breathing_pace(breaths->rate_bpm) ? 0 : INFINITY, REASON_OUT_OF_RANGE},
        {findings->jumped ? INFINITY : breaths->disturbance * unrest, REASON_DISTURBED},
        {fmax(breaths->pause, sudden_slowness(breaths, precedent)), REASON_APNEA},
        {excess_over(breaths->size_pa, findings->unexplained_pa, MAX_OVER_UNEXPLAINED),
         REASON_DISTURBED},
        /* A machine that has just started or changed takes a phase or more to be recognised. */
        {at_machine_pace && !findings->settled ? INFINITY : 0, REASON_LEARNING},
        /* If the tone was really a very smooth patient, only the machine's remains are left. */
        {at_machine_pace && is_breathing_pace(findings->hum_bpm) ? INFINITY : 0,
         REASON_CANNOT_HEAR},
        {roughening(breaths, precedent), REASON_DISTURBED},
        {breaths->irregularity * caution * unrest,
         findings->masked ? REASON_CANNOT_HEAR : REASON_IRREGULAR},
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
    bool clear = breaths->irregularity < DOUBT_IN_HISS && breaths->train.count >= BREATHS_IN_HISS;
    return breaths->hiss && !clear && roughening(breaths, precedent) <= 1;
}

void precedent_update(struct precedent *precedent, const struct breaths *breaths, bool in_use,
                      bool heard)
{
    double ceiling = precedent->roughness > 0 ? ROUGHNESS_DRIFT * precedent->roughness : INFINITY;
    precedent->roughness = in_use ? fmin(breaths->roughness, ceiling) : 0;
    precedent->size_pa = breaths->size_pa;
    precedent->disturbance +=
        DISTURBANCE_RENEWAL * (fmin(breaths->disturbance, 1.5) - precedent->disturbance);
    if (heard && !isnan(breaths->rate_bpm))
        precedent->rate_bpm = breaths->rate_bpm;
}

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

/* Beside the size of the machine's cycle: what taking it out leaves at best, and at worst. */
static const double LEAST_REMAINS = 0.14;
static const double MOST_REMAINS = 0.35;
/* No person keeps time as well as this, or as near to a multiple of the machine's rate. */
static const double CLOCKWORK_VARIATION = 0.02;
static const double IN_STEP_SHARE = 0.015;
/* Noise this many times the least amplitude of a breath could be hiding a patient. */
static const double LOUD_NOISE = 10;

struct doubt {
    double size; /* 1 where the rate is as likely wrong as right */
    const char *reason;
};

const char *verdict_fault(const struct oxygen_settings *settings, const struct evidence *evidence)
{
    if (evidence->missing_s > MAX_DAMAGED_SHARE * settings->phase_s)
        return "gap";
    if (evidence->stuck)
        return evidence->clipped_s > 0 ? "clipped" : "stuck";
    return evidence->clipped_s > MAX_DAMAGED_SHARE * settings->phase_s ? "clipped" : NULL;
}

static bool in_step_with_machine(const struct evidence *evidence);
static struct doubt worst_doubt(const struct oxygen_settings *settings,
                                const struct evidence *evidence)
{
    const struct breaths *breaths = evidence->breaths;
    bool in_range = breaths->rate_bpm >= MIN_RATE_BPM && breaths->rate_bpm <= MAX_RATE_BPM;
    const struct doubt doubts[] = {
        {isnan(breaths->rate_bpm) ? INFINITY : 0, "too_few_breaths"},
        {in_range ? 0 : INFINITY, "out_of_range"},
        {evidence->missing_s / MAX_MISSING_S, "gap"},
        {evidence->clipped_s / settings->phase_s / MAX_CLIPPED_SHARE, "clipped"},
        {evidence->last_amplitude_pa > 0
             ? (breaths->amplitude_pa / evidence->last_amplitude_pa - 1) / (2.3 - 1)
             : 0,
         "disturbed"},
        {evidence->usual_roughness > 0
             ? (breaths->roughness_pa_s / evidence->usual_roughness - 1) / (3 - 1)
             : 0,
         "disturbed"},
        {evidence->machine_pa > 0 && breaths->train.variation < 0.015 &&
                 in_step_with_machine(evidence)
             ? INFINITY
             : 0,
         "disturbed"},
        {breaths->disturbance, "disturbed"},
        {breaths->irregularity * (evidence->machine_pa > 0 || evidence->machine->compressor
                                      ? 1.2 + 0.2 * fmin(evidence->machine_pa / breaths->size_pa, 1)
                                      : 1),
         "irregular"},
    };
    struct doubt worst = doubts[0];
    for (size_t i = 1; i < COUNT_OF(doubts); i++)
        if (doubts[i].size > worst.size)
            worst = doubts[i];
    return worst;
}

static bool in_step_with_machine(const struct evidence *evidence)
{
    double per_cycle =
        evidence->breaths->rate_bpm * 2 * evidence->machine->cycle.period_ticks / (60 * TICK_HZ);
    return per_cycle < 4.5 && fabs(per_cycle - round(per_cycle)) < IN_STEP_SHARE * per_cycle;
}

/* What is faint beside the machine counts as a patient only if it behaves like one. */
static bool only_remains_of_machine(const struct evidence *evidence)
{
    const struct breaths *breaths = evidence->breaths;
    if (breaths->size_pa >= MOST_REMAINS * evidence->machine_pa)
        return false;
    return breaths->size_pa < LEAST_REMAINS * evidence->machine_pa || breaths->irregularity > 0.7 ||
           breaths->train.count < 4 || breaths->train.variation < CLOCKWORK_VARIATION ||
           (breaths->size_pa < 0.2 * evidence->machine_pa && in_step_with_machine(evidence));
}

static void decide(struct phase *phase, enum therapy_state state, const char *reason)
{
    phase->state = state;
    phase->reason = reason;
}

static void judge_breathing(const struct oxygen_settings *settings, const struct evidence *evidence,
                            struct phase *phase)
{
    struct doubt doubt = worst_doubt(settings, evidence);
    if (evidence->vacant && doubt.size > 0.7) {
        decide(phase, THERAPY_UNUSABLE, doubt.reason);
        return;
    }
    phase->quality = 1 / (1 + doubt.size * doubt.size);
    bool trusted = phase->quality > 0 && phase->quality >= settings->min_quality;
    phase->rate_bpm = trusted ? evidence->breaths->rate_bpm : NAN;
    decide(phase, THERAPY_IN_USE, trusted ? NULL : doubt.reason);
}

void verdict_judge(const struct oxygen_settings *settings, const struct evidence *evidence,
                   struct phase *phase)
{
    const struct breaths *breaths = evidence->breaths;
    const struct machine *machine = evidence->machine;
    double loud_pa = fmax(LOUD_NOISE * settings->min_amplitude_pa, evidence->machine_pa);
    bool quiet = breaths->amplitude_pa < (breaths->noise ? loud_pa : settings->min_amplitude_pa);
    bool running = machine->grip == MACHINE_LOCKED || machine->compressor;
    if (quiet && !running)
        decide(phase, THERAPY_OFF, "no_signal");
    else if (quiet || only_remains_of_machine(evidence))
        decide(phase, THERAPY_IDLE, "no_patient");
    else if (machine_learning(machine) ||
             (!machine->proven && evidence->machine_pa > 0.5 * breaths->size_pa))
        decide(phase, THERAPY_UNUSABLE, "learning");
    else if (breaths->noise && breaths->irregularity > 0.4)
        decide(phase, THERAPY_UNUSABLE, "noise");
    else
        judge_breathing(settings, evidence, phase);
}

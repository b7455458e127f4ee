/* From what was measured in a phase to its state, its quality, and whether it gets a rate. */
#pragma once

#include "base/records.h"
#include "dsp/oxygen/breaths.h"
#include "dsp/oxygen/machine.h"

/* What went wrong with the samples of a phase. */
struct damage {
    double missing_s, clipped_s;
    bool stuck; /* they are all the same */
};

/* What a phase is compared with. All zero at the start. */
struct precedent {
    bool vacant;      /* nobody was on the tubing, when that was last known */
    bool jolted;      /* the last phase had a jolt in it */
    double size_pa;   /* of the last phase */
    double roughness; /* that is usual in this spell of use; 0 outside one */
};

struct findings {
    const struct oxygen_settings *settings;
    struct damage damage;
    const struct breaths *breaths;
    const struct machine *machine;
    double machine_pa; /* the size of the cycle that was taken out, or 0: see wave_size() */
    double novelty_pa; /* with a cycle: see cycle_novelty_pa() */
    bool valve_like;   /* one edge of the wave is much steeper than the other */
};

/* Why the phase is not worth analysing, or NULL. */
enum phase_reason verdict_on_damage(struct damage damage, int phase_s);

/* Sets the phase's state, rate, quality and reason, and brings the precedent up to date. */
void verdict_give(const struct findings *findings, struct precedent *precedent,
                  struct phase *phase);

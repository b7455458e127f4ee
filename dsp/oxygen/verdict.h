/* From what was measured in a phase to its state, its quality, and whether it gets a rate. */
#pragma once

#include "base/records.h"
#include "dsp/oxygen/breaths.h"
#include "dsp/oxygen/machine.h"

struct evidence {
    double missing_s, clipped_s;
    bool stuck;
    bool vacant; /* nobody was on the tubing when that was last known */

    double last_amplitude_pa, usual_roughness;
    const struct breaths *breaths;
    const struct machine *machine;
    double machine_pa; /* the size of the cycle that was taken out: see wave_size() */
};

/* Why the phase is not worth analysing, or NULL. It needs only the first four fields. */
const char *verdict_fault(const struct oxygen_settings *settings, const struct evidence *evidence);

/* Sets the state, rate, quality and reason. */
void verdict_judge(const struct oxygen_settings *settings, const struct evidence *evidence,
                   struct phase *phase);

/* Rates that were given before a machine was known may have been its own, and are taken back. */
#pragma once

#include "base/records.h"
#include "dsp/oxygen/machine.h"
#include "dsp/oxygen/occupancy.h"

/* All zero at the start. All times end where the current phase starts. */
struct withdrawal {
    double unproven_s;    /* since the tubing was silent, or its machine was certain */
    double unwatched_s;   /* the end of that, from when a flow sensor could have missed a machine */
    double since_found_s; /* since a cycle was last learnt */
    bool was_machine_like; /* the last phase */
};

/* Call for each analysed phase once its state is set. Sets the span that the phase withdraws. */
void withdrawal_update(struct withdrawal *withdrawal, const struct machine *machine,
                       const struct hearing *hearing, enum breath_sign sign, struct phase *phase);

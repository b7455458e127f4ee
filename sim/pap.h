/* A simulated sleeper, CPAP or bilevel device, mask, Venturi and sensors, night after night. */
#pragma once

#include "base/settings/pap.h"
#include "base/source.h"
#include "sim/pap_sleeper.h"

/* Of the mask's vent, in L/s/sqrt(Pa): 28 L/min at 10 cmH2O. */
#define PAP_SIMULATED_BETA 0.015

/*
 * Of `simulator` it uses the seed, rate, start, days and patient. `sensors` gives the channels and
 * the Venturi; for PAP_VENTURI they are barometers, and the third reads ambient pressure. The
 * settings must be within their ranges. Release with source_close().
 */
MUST_CHECK struct source *pap_simulator_open(const struct simulator_settings *simulator,
                                             const struct pap_simulator_settings *therapy,
                                             const struct pap_settings *sensors);

/* Has `handler` told of every event that really happens, timed as blocks are. */
void pap_simulator_on_event(struct source *source, pap_truth_handler *handler, void *context);

/*
 * Splits total flow into the mask's leak and the patient's breathing.
 *
 * The leak is an orifice, beta * sqrt(pressure). Over several breaths the patient gives back what
 * they took, so beta = mean(flow) / mean(sqrt(pressure)). The means are triangular, which lets a
 * hundredth of the breathing through where a flat mean lets a tenth, and they are centred on the
 * tick they correct, so that a slipped seal is not followed late. That delays ticks by 15 s.
 */
#pragma once

#include <stdbool.h>

#include "dsp/pap/boxcar.h"

struct pap_leak {
    struct pap_boxcar flow[2], root[2]; /* two flat means in a row make a triangular one */
    size_t waiting;                     /* ticks taken and not yet given back */
    size_t age;                         /* pushes since the oldest waiting tick came in */
    double next_s;                      /* the time of that tick */
};

void pap_leak_init(struct pap_leak *leak);

/* Takes the next tick. Returns true if it has put an earlier one, corrected, in its place. */
bool pap_leak_push(struct pap_leak *leak, struct pap_tick *tick);

/* Gives the ticks still waiting, one per call. After false, call pap_leak_init() to go on. */
bool pap_leak_drain(struct pap_leak *leak, struct pap_tick *tick);

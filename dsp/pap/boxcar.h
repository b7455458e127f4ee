/* A running sum of the last few values, taken to have been zero before the first. */
#pragma once

#include <stddef.h>

#include "dsp/pap/tick.h"

enum {
    PAP_BOXCAR_MAX = 15 * PAP_TICK_HZ
};

struct pap_boxcar {
    double values[PAP_BOXCAR_MAX];
    double sum;
    double share; /* of each value in the mean */
    size_t length, next;
};

void pap_boxcar_init(struct pap_boxcar *boxcar, size_t length);

/* Adds a value and returns the mean of the last `length`. */
static inline double pap_boxcar_push(struct pap_boxcar *boxcar, double value)
{
    double sum = boxcar->sum + (value - boxcar->values[boxcar->next]);
    boxcar->sum = sum;
    boxcar->values[boxcar->next] = value;
    if (++boxcar->next == boxcar->length)
        boxcar->next = 0;
    return sum * boxcar->share;
}

/* The value that the next push drops. */
double pap_boxcar_oldest(const struct pap_boxcar *boxcar);

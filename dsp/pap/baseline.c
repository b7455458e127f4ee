#include "dsp/pap/baseline.h"

#include <math.h>

/* With fewer, one sigh or one cough could be the median. */
enum {
    LEAST_BREATHS = 5
};

void pap_baseline_init(struct pap_baseline *baseline)
{
    *baseline = (struct pap_baseline){.usual = NAN};
}

void pap_baseline_add(struct pap_baseline *baseline, double value)
{
    /* The new value takes the place of the oldest, and slides from there to where it belongs. */
    double *sorted = baseline->sorted;
    size_t at = 0;
    if (baseline->count < PAP_BASELINE_BREATHS)
        at = baseline->count++;
    else
        while (at + 1 < baseline->count && sorted[at] != baseline->values[baseline->next])
            at++;
    for (; at > 0 && sorted[at - 1] > value; at--)
        sorted[at] = sorted[at - 1];
    for (; at + 1 < baseline->count && sorted[at + 1] < value; at++)
        sorted[at] = sorted[at + 1];
    sorted[at] = value;

    baseline->values[baseline->next] = value;
    baseline->next = (baseline->next + 1) % PAP_BASELINE_BREATHS;
    if (baseline->count >= LEAST_BREATHS)
        baseline->usual = (sorted[(baseline->count - 1) / 2] + sorted[baseline->count / 2]) / 2;
}

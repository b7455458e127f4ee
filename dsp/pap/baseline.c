#include "dsp/pap/baseline.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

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
    baseline->values[baseline->next] = value;
    baseline->next = (baseline->next + 1) % PAP_BASELINE_BREATHS;
    if (baseline->count < PAP_BASELINE_BREATHS)
        baseline->count++;
    if (baseline->count < LEAST_BREATHS)
        return;

    double scratch[PAP_BASELINE_BREATHS];
    memcpy(scratch, baseline->values, sizeof scratch);
    baseline->usual = stats_median(scratch, baseline->count);
}

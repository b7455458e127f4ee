#include "dsp/pap/histogram.h"

#include <math.h>

void pap_histogram_init(struct pap_histogram *histogram, double top)
{
    *histogram = (struct pap_histogram){.bins_per_unit = PAP_HISTOGRAM_BINS / top};
}

double pap_histogram_median(const struct pap_histogram *histogram)
{
    double below = 0;
    for (size_t bin = 0; bin < PAP_HISTOGRAM_BINS && histogram->total > 0; bin++) {
        below += histogram->bins[bin].weight;
        if (below > histogram->total / 2)
            return histogram->bins[bin].sum / histogram->bins[bin].weight;
    }
    return NAN;
}

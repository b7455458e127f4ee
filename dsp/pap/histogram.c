#include "dsp/pap/histogram.h"

#include <math.h>

#include "base/stats.h"

void pap_histogram_init(struct pap_histogram *histogram, double top)
{
    *histogram = (struct pap_histogram){.top = top};
}

void pap_histogram_add(struct pap_histogram *histogram, double value, double weight)
{
    double place = value / histogram->top * PAP_HISTOGRAM_BINS;
    size_t bin = (size_t)stats_clamp(place, 0, PAP_HISTOGRAM_BINS - 1);
    histogram->bins[bin].weight += weight;
    histogram->bins[bin].sum += weight * value;
    histogram->total += weight;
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

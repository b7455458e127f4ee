/* A weighted median in fixed memory, however long the night. */
#pragma once

#include "base/stats.h"

enum {
    PAP_HISTOGRAM_BINS = 500
};

struct pap_histogram {
    double bins_per_unit;
    double total;
    struct {
        double weight, sum;
    } bins[PAP_HISTOGRAM_BINS];
};

/* The bins run from 0 to `top`; values outside fall in the end ones. */
void pap_histogram_init(struct pap_histogram *histogram, double top);

static inline void pap_histogram_add(struct pap_histogram *histogram, double value, double weight)
{
    int bin = (int)stats_clamp(value * histogram->bins_per_unit, 0, PAP_HISTOGRAM_BINS - 1);
    histogram->bins[bin].weight += weight;
    histogram->bins[bin].sum += weight * value;
    histogram->total += weight;
}

/* The mean of the bin that holds the median, so a steady value is exact. NAN when empty. */
double pap_histogram_median(const struct pap_histogram *histogram);

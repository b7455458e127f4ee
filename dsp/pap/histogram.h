/* A weighted median in fixed memory, however long the night. */
#pragma once

enum {
    PAP_HISTOGRAM_BINS = 500
};

struct pap_histogram {
    double top; /* the bins run from 0 to here; values outside fall in the end ones */
    double total;
    struct {
        double weight, sum;
    } bins[PAP_HISTOGRAM_BINS];
};

void pap_histogram_init(struct pap_histogram *histogram, double top);
void pap_histogram_add(struct pap_histogram *histogram, double value, double weight);

/* The mean of the bin that holds the median, so a steady value is exact. NAN when empty. */
double pap_histogram_median(const struct pap_histogram *histogram);

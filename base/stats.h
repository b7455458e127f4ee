/* Summaries of a few numbers. Each is NAN when there are too few. The values must be finite. */
#pragma once

#include <stddef.h>

double stats_mean(const double *values, size_t count);

/* The sample standard deviation. */
double stats_deviation(const double *values, size_t count);

void stats_sort(double *values, size_t count);

/* Interpolated, for a share from 0 to 1. These two sort `values`. */
double stats_quantile(double *values, size_t count, double share);
double stats_median(double *values, size_t count);

struct weighted {
    double value, weight;
};

/* Half of the weight lies on each side of it. With equal weights it is the median. It sorts. */
double stats_weighted_median(struct weighted *values, size_t count);

static inline double stats_clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

#include "trend/young.h"

#include <math.h>

#include "base/stats.h"

double young_c(const double *values, size_t count)
{
    double mean = stats_mean(values, count);
    double steps = 0;
    double deviations = 0;
    for (size_t i = 0; i < count; i++) {
        double step = i ? values[i] - values[i - 1] : 0;
        steps += step * step;
        deviations += (values[i] - mean) * (values[i] - mean);
    }
    /* By the steps: a rounded mean leaves a constant series with deviations, and a C of 1. */
    return count < 3 || steps == 0 ? NAN : 1 - steps / (2 * deviations);
}

double young_standard_error(size_t count)
{
    double n = (double)count;
    return sqrt((n - 2) / (n * n - 1));
}

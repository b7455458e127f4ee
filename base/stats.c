#include "base/stats.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

double stats_mean(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return count ? sum / (double)count : NAN;
}

double stats_deviation(const double *values, size_t count)
{
    double mean = stats_mean(values, count);
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    return count > 1 ? sqrt(squares / (double)(count - 1)) : NAN;
}

/* Shell sort: qsort() may allocate, and is slower on the short lists that are usual here. */
void stats_sort(double *values, size_t count)
{
    size_t stride = 1;
    while (stride < count / 9)
        stride = 3 * stride + 1;
    for (; stride > 0; stride /= 3) {
        for (size_t i = stride; i < count; i++) {
            double value = values[i];
            size_t at = i;
            for (; at >= stride && values[at - stride] > value; at -= stride)
                values[at] = values[at - stride];
            values[at] = value;
        }
    }
}

double stats_quantile(double *values, size_t count, double share)
{
    if (count == 0)
        return NAN;
    stats_sort(values, count);
    double place = share * (double)(count - 1);
    size_t below = (size_t)place;
    if (below + 1 >= count)
        return values[count - 1];
    return values[below] + (place - (double)below) * (values[below + 1] - values[below]);
}

double stats_median(double *values, size_t count)
{
    return stats_quantile(values, count, 0.5);
}

static int compare_weighted(const void *left, const void *right)
{
    const struct weighted *a = left, *b = right;
    return (a->value > b->value) - (a->value < b->value);
}

double stats_weighted_median(struct weighted *values, size_t count)
{
    if (count == 0)
        return NAN;
    qsort(values, count, sizeof *values, compare_weighted);
    double half = 0;
    for (size_t i = 0; i < count; i++)
        half += values[i].weight / 2;
    double rounding = 1e-9 * half, below = values[0].weight;
    size_t at = 0;
    while (at + 1 < count && below < half - rounding)
        below += values[++at].weight;
    bool is_between = at + 1 < count && below <= half + rounding;
    return is_between ? (values[at].value + values[at + 1].value) / 2 : values[at].value;
}

#include "dsp/shutter/trace.h"

#include <math.h>

int trace_samples(const struct shutter_trace *trace, double duration_s)
{
    return (int)fmax(1, round(duration_s * trace->rate_hz));
}

double trace_smooth(const struct shutter_trace *trace, const float *values, int at, double reach_s)
{
    int reach = (int)round(reach_s * trace->rate_hz);
    int first = at > reach ? at - reach : 0;
    int last = at + reach < trace->count ? at + reach : trace->count - 1;
    double sum = 0;
    for (int i = first; i <= last; i++)
        sum += values[i];
    return sum / (last - first + 1);
}

double trace_noise(const float *values, int from, int to)
{
    /* Second differences drop the curve and have six times the variance of the noise. */
    double sum = 0;
    for (int i = from + 2; i < to; i++)
        sum += fabsf(values[i] - 2 * values[i - 1] + values[i - 2]);
    /* Their mean size is hardly moved by one step, as their mean square would be. */
    return to > from + 2 ? sum / (to - from - 2) * sqrt(M_PI / 2 / 6) : 0;
}

void line_add(struct line_sums *sums, double x, double y)
{
    sums->count++;
    sums->x += x;
    sums->y += y;
    sums->xx += x * x;
    sums->xy += x * y;
}

struct line line_fit(const struct line_sums *sums)
{
    double spread = sums->xx - sums->x * sums->x / sums->count;
    double slope = (sums->xy - sums->x * sums->y / sums->count) / spread;
    return (struct line){
        .intercept = (sums->y - slope * sums->x) / sums->count,
        .slope = slope,
        .intercept_error = sqrt(sums->xx / sums->count / spread),
        .slope_error = sqrt(1 / spread),
    };
}

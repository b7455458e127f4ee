/* A few seconds of pressure and flow, and the arithmetic that a trial needs on them. */
#pragma once

#include <stdbool.h>

struct shutter_trace {
    float *pressure_pa, *flow_l_s; /* borrowed */
    int count;
    double rate_hz;
    bool after_gap; /* samples are missing before the first */
    int clipped_at; /* the latest sample that may be at the end of the sensor's range, or -1 */
};

/* How many samples a duration spans; at least one. */
int trace_samples(const struct shutter_trace *trace, double duration_s);

/* The mean of the samples within `reach_s` of sample `at`. */
double trace_smooth(const struct shutter_trace *trace, const float *values, int at, double reach_s);

/* The standard deviation of white noise on a smooth curve, from sample `from` up to `to`. */
double trace_noise(const float *values, int from, int to);

/* Sums for a least-squares line. Start with all zero. */
struct line_sums {
    double count, x, y, xx, xy;
};

struct line {
    double intercept, slope;
    double intercept_error, slope_error; /* standard errors, for noise of 1 on y */
};

void line_add(struct line_sums *sums, double x, double y);
struct line line_fit(const struct line_sums *sums);

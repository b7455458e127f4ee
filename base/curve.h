/* A smooth, rising curve through the points of a sensor's data sheet. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum {
    CURVE_MAX_POINTS = 16
};

struct curve_point {
    double reading, value;
};

struct sensor_curve {
    struct curve_point points[CURVE_MAX_POINTS];
    size_t count;
};

/* Fails unless it has two points or more, and each is above the last in both of its numbers. */
MUST_CHECK bool curve_check(const struct sensor_curve *curve, struct error *error);

/* Of a curve that passes that check. Past either end it goes on straight. */
double curve_value(const struct sensor_curve *curve, double reading);

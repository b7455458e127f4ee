/*
 * A monotone cubic. Straight pieces would bend at each point, and the points lie at whole litres,
 * which is where a flow is set. The bend would distort the ripple about that flow.
 */
#include "base/curve.h"

bool curve_check(const struct sensor_curve *curve, struct error *error)
{
    const struct curve_point *points = curve->points;
    if (curve->count < 2)
        return FAIL(error, "a curve needs at least two points");
    for (size_t i = 1; i < curve->count; i++)
        if (!(points[i].reading > points[i - 1].reading && points[i].value > points[i - 1].value))
            return FAIL(error, "point %zu must be above point %zu in both of its numbers", i + 1,
                        i);
    return true;
}

/* The slope from point `i` to the next. */
static double chord(const struct sensor_curve *curve, size_t i)
{
    const struct curve_point *point = &curve->points[i];
    return (point[1].value - point[0].value) / (point[1].reading - point[0].reading);
}

/* A harmonic mean is at most twice the lesser chord, which keeps the cubic rising. */
static double slope_at(const struct sensor_curve *curve, size_t i)
{
    double before = chord(curve, i > 0 ? i - 1 : 0);
    double after = chord(curve, i + 1 < curve->count ? i : i - 1);
    return 2 * before * after / (before + after);
}

double curve_value(const struct sensor_curve *curve, double reading)
{
    size_t i = 0;
    while (i + 2 < curve->count && reading > curve->points[i + 1].reading)
        i++;
    const struct curve_point *from = &curve->points[i];
    double width = from[1].reading - from->reading;
    double share = (reading - from->reading) / width;
    double slope = chord(curve, i);
    double bow = 0;
    if (share > 0 && share < 1)
        bow = (1 - share) * ((1 - share) * (slope_at(curve, i) - slope) -
                             share * (slope_at(curve, i + 1) - slope));
    return from->value + width * share * (slope + bow);
}

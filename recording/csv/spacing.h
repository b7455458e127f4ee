/* How fast and how evenly a logger wrote its timestamps. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* In the unit of the timestamps. */
struct spacing {
    double period;  /* between samples */
    double doubt;   /* how far off the period may be, as a share of it */
    double slack;   /* how far a timestamp may be from its sample's true time */
    double longest; /* a longer step between two timestamps is a gap */
};

/* From timestamps that never fall. False if they never rise either. */
bool spacing_measure(struct spacing *spacing, const double *stamps, size_t count);

/* Into seconds. It takes the roundest rate that fits, so that 25 Hz is not 25.0003. */
struct spacing spacing_in_seconds(struct spacing spacing, double unit_s);

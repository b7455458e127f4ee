#pragma once

#include <time.h>

/* Seconds on a clock that never steps, and that every process shares. */
static inline double bench_now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

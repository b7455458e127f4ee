#include "hal/system_clock.h"

#include <sys/timex.h>
#include <time.h>

static double read_s(clockid_t which)
{
    struct timespec time;
    clock_gettime(which, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

double system_steady_s(void)
{
    return read_s(CLOCK_MONOTONIC);
}

double system_wall_s(void)
{
    return read_s(CLOCK_REALTIME);
}

/* The kernel's largest error estimate, which it also takes on when the clock is set by hand. */
static const long UNSYNCHRONISED_ERROR_US = 16000000;

/* The kernel adds this to the largest error every second. */
static const long ERROR_GROWTH_US = 500;

/*
 * At its start, before it has reached any server, ntpsec means to set both error estimates to 16 s
 * but sets them to 16 microseconds. Its first real update replaces them.
 */
static bool has_ntpsec_starting_values(const struct timex *kernel)
{
    const long starting_us = 16;
    return kernel->esterror == starting_us && kernel->maxerror % ERROR_GROWTH_US == starting_us;
}

bool system_clock_is_synchronised(void)
{
    struct timex kernel = {0};
    return adjtimex(&kernel) >= 0 && kernel.maxerror < UNSYNCHRONISED_ERROR_US &&
           !has_ntpsec_starting_values(&kernel);
}

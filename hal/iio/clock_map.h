/*
 * Carries a clock that is not ours over to CLOCK_MONOTONIC: another machine's timestamps, or a
 * count of samples. A sample arrives late by a varying time but never early, so the least lag over
 * a few seconds shows how the two clocks stand. Start with a zeroed struct.
 */
#pragma once

#include <stdbool.h>

struct clock_map {
    bool started, in_window;
    double device_s, local_s; /* one instant on both clocks */
    double slew;              /* how much faster ours runs, as a share */
    double window_start_s, least_lag_s;
};

/* For the newest sample of each delivery. True if the mapping jumped, which makes a gap. */
bool clock_map_observe(struct clock_map *clock_map, double device_s, double arrival_s);

static inline double clock_map_local_s(const struct clock_map *clock_map, double device_s)
{
    return clock_map->local_s + (device_s - clock_map->device_s) * (1 + clock_map->slew);
}

/*
 * The daemon's time. Everything is first stamped on a steady clock that never steps, and gets its
 * date only while the wall clock can be trusted. Under a recording or a simulation both are
 * virtual, and move with the samples.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct daemon;

struct clock {
    bool is_virtual, trusted;
    double virtual_s;
    double offset_s; /* the wall clock minus the steady one */
    double set_s;    /* since when that has held, on the steady clock */
    bool stepped;    /* in this run of the daemon */
};

void clock_start(struct daemon *daemon);

/* Notices a step, and the moment of synchronisation. */
void clock_tick(struct daemon *daemon);

double clock_steady_s(const struct clock *clock);

static inline double clock_wall_at(const struct clock *clock, double steady_s)
{
    return steady_s + clock->offset_s;
}

static inline int64_t clock_wall_s(const struct clock *clock)
{
    return (int64_t)clock_wall_at(clock, clock_steady_s(clock));
}

/* The breathing rate hour by hour, from the steps of its trace. Steps are oldest first. */
#pragma once

#include "trend/trace.h"
#include "trend/verdict.h"

enum {
    MAX_HOURS = 48 /* two days; a longer span has the rest left out */
};

/* The hours of a slot, or of any other span. An unknown rate is NAN. */
struct span_hours {
    int64_t start_s;
    double rates_bpm[MAX_HOURS];
    size_t count;
    double highest_bpm, lowest_bpm;
};

/* A last hour that `end_s` cuts short has the rate of the 60 minutes up to then. */
struct span_hours hours_of_span(const struct trace_step *steps, size_t count, int64_t start_s,
                                int64_t end_s);

struct hour {
    int64_t end_s;
    double rate_bpm;
};

/* The worst 60 minutes beyond one limit that ended in the last day. With none, the rate is NAN. */
struct hour hours_beyond(const struct trace_step *steps, size_t count, int64_t now_s,
                         const struct rate_limits *limits, enum episode_kind side);

/* Takes "stable" from the verdict on a slot that ends within a day of such an hour. */
void hours_withhold_stable(struct verdict *verdict, const struct trace *trace, int64_t end_s);

/* A phase's rate. */
struct timed_rate {
    int64_t start_s;
    double duration_s, rate_bpm;
};

/*
 * The median of a slot's rates, in which each hour weighs as much as its time in use, however few
 * rates it gave. NAN if most of that time lies in hours with none.
 */
double hours_slot_rate(const struct slot *slot, const struct timed_rate *rates, size_t count,
                       const struct trace *trace);

/* The latest hours of use, across any breaks. */
struct latest_use {
    double used_s, rated_s;
    const struct trace_step *steps; /* they point into the trace */
    size_t count;
    int64_t from_s, to_s;
};

/* It stops at `most_s` of use, and at `not_before_s`. */
struct latest_use hours_latest_use(const struct trace *trace, double most_s, int64_t not_before_s);

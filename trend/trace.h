/* The last day of one signal in steps of five minutes, whatever slots they lie in. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/civil.h"

enum {
    TRACE_STEP_S = 5 * MINUTE_S,
    TRACE_STEPS = (DAY_S + 2 * HOUR_S) / TRACE_STEP_S, /* with the hour that ended a day ago */
    TRACE_STEP_READINGS = TRACE_STEP_S, /* one a second; any more in a step are left out */
};

/* There is no step for a time in which the signal was not watched. */
struct trace_step {
    int64_t start_s;   /* a multiple of TRACE_STEP_S */
    double duration_s; /* the time watched, with or without a value */
    double value;      /* the median of its readings; NAN if none had a value */
    double measured_s; /* the time of the readings that had one */
};

/* All zero is empty. */
struct trace {
    struct trace_step steps[TRACE_STEPS]; /* oldest first */
    size_t count;
    float readings[TRACE_STEP_READINGS]; /* of the last step, lowest first */
    size_t reading_count;
};

/*
 * Adds a reading that stands for `duration_s` from `time_s`. A value of NAN says that the signal
 * was watched and gave none. A reading from before the last step counts towards that step.
 */
void trace_add(struct trace *trace, double time_s, double duration_s, double value);

/* Removes every step that overlaps a span. */
void trace_withdraw(struct trace *trace, int64_t from_s, int64_t to_s);

/* A step is longer than TRACE_STEP_S only if one reading was. */
static inline int64_t trace_step_end_s(const struct trace_step *step)
{
    return step->start_s +
           (step->duration_s > TRACE_STEP_S ? (int64_t)step->duration_s : TRACE_STEP_S);
}

/* Whether the newest step is the one that ends at `now_s`, or that holds it. */
static inline bool trace_is_current(const struct trace *trace, int64_t now_s)
{
    return trace->count > 0 &&
           now_s - trace_step_end_s(&trace->steps[trace->count - 1]) < TRACE_STEP_S;
}

/* The median over time of the steps that have a value; NAN if none has. */
double trace_median(const struct trace_step *steps, size_t count);

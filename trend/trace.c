#include "trend/trace.h"

#include <math.h>
#include <string.h>

#include "base/stats.h"

static struct trace_step *step_at(struct trace *trace, double time_s)
{
    int64_t start_s = (int64_t)floor(time_s / TRACE_STEP_S) * TRACE_STEP_S;
    if (trace->count > 0 && trace->steps[trace->count - 1].start_s >= start_s)
        return &trace->steps[trace->count - 1];
    if (trace->count == TRACE_STEPS)
        memmove(trace->steps, trace->steps + 1, --trace->count * sizeof *trace->steps);
    trace->reading_count = 0;
    trace->steps[trace->count] = (struct trace_step){start_s, 0, NAN};
    return &trace->steps[trace->count++];
}

static void insert_reading(struct trace *trace, double value)
{
    if (isnan(value) || trace->reading_count == TRACE_STEP_READINGS)
        return;
    size_t at = trace->reading_count++;
    for (; at > 0 && trace->readings[at - 1] > value; at--)
        trace->readings[at] = trace->readings[at - 1];
    trace->readings[at] = (float)value;
}

void trace_add(struct trace *trace, double time_s, double duration_s, double value)
{
    struct trace_step *step = step_at(trace, time_s);
    step->duration_s =
        fmax(fmin(step->duration_s + duration_s, TRACE_STEP_S), fmax(step->duration_s, duration_s));
    if (!isnan(value))
        step->measured_s = fmin(step->measured_s + duration_s, step->duration_s);
    /* After a restart, the stored value stands for the readings that the step had. */
    if (trace->reading_count == 0)
        insert_reading(trace, step->value);
    insert_reading(trace, value);
    size_t count = trace->reading_count;
    if (count > 0)
        step->value = ((double)trace->readings[(count - 1) / 2] + trace->readings[count / 2]) / 2;
}

void trace_withdraw(struct trace *trace, int64_t from_s, int64_t to_s)
{
    size_t kept = 0;
    for (size_t at = 0; at < trace->count; at++) {
        const struct trace_step *step = &trace->steps[at];
        if (step->start_s >= to_s || trace_step_end_s(step) <= from_s)
            trace->steps[kept++] = *step;
        else if (at + 1 == trace->count)
            trace->reading_count = 0;
    }
    trace->count = kept;
}

double trace_median(const struct trace_step *steps, size_t count)
{
    struct weighted values[TRACE_STEPS];
    size_t known = 0;
    for (size_t at = count; at > 0 && known < TRACE_STEPS; at--)
        if (!isnan(steps[at - 1].value))
            values[known++] = (struct weighted){steps[at - 1].value, steps[at - 1].duration_s};
    return stats_weighted_median(values, known);
}

#include "trend/sustained.h"

#include <math.h>

/* Of the time. A few minutes that are misread, or calmer, do not break a run. Two bouts of exertion
 * with a rest between do not make one. */
static const double LEAST_SHARE = 0.8;

enum {
    /* Longer than a restart or a visit to the bathroom. */
    MAX_UNWATCHED_S = HOUR_S,
    /* An older value says nothing of now. */
    MAX_AGE_S = DAY_S,
};

static bool is_beyond(const struct sustained_limit *limit, double value, double margin)
{
    return limit->side == LIMIT_UNDER ? value < limit->value + margin
                                      : value >= limit->value - margin;
}

bool sustained_is_beyond(const struct sustained_limit *limit, double value)
{
    return is_beyond(limit, value, 0);
}

struct sustained sustained_judge(const struct sustained_limit *limit,
                                 const struct trace_step *steps, size_t count, int64_t now_s)
{
    struct sustained all = {0}, beyond = {SUSTAINED_BEYOND};
    double inside_s = 0;
    size_t first = count, first_beyond = count;
    for (int64_t watched_s = now_s; first > 0 && all.measured_s < limit->lasts_s; first--) {
        const struct trace_step *step = &steps[first - 1];
        int64_t end_s = trace_step_end_s(step);
        if (watched_s - end_s >= MAX_UNWATCHED_S || now_s - end_s >= MAX_AGE_S)
            break;
        watched_s = step->start_s;
        if (isnan(step->value))
            continue;
        all.measured_s += step->duration_s;
        all.from_s = step->start_s;
        all.to_s = all.to_s ? all.to_s : end_s;
        inside_s += is_beyond(limit, step->value, limit->margin) ? 0 : step->duration_s;
        if (!is_beyond(limit, step->value, 0))
            continue;
        first_beyond = first - 1;
        beyond.measured_s += step->duration_s;
        beyond.from_s = step->start_s;
        beyond.to_s = beyond.to_s ? beyond.to_s : end_s;
    }
    double needed_s =
        limit->enough_s > 0 ? limit->enough_s : LEAST_SHARE * fmax(all.measured_s, limit->lasts_s);
    all.state = inside_s >= needed_s         ? SUSTAINED_ENDED
                : all.measured_s >= needed_s ? SUSTAINED_BETWEEN
                                             : SUSTAINED_UNKNOWN;
    bool holds = beyond.measured_s >= needed_s;
    first = holds ? first_beyond : first;
    all.median = beyond.median = trace_median(steps + first, count - first);
    return holds ? beyond : all;
}

#include "hal/iio/reducer.h"

static void add_share(struct reducer_sum *sum, const struct iio_reading *reading, size_t channels,
                      double share)
{
    for (size_t i = 0; i < channels; i++)
        sum->sums[i] += share * reading->values[i];
    sum->weight += share;
    sum->clipped |= reading->clipped;
}

/* The points fall midway between readings, so that jitter moves none from one side to the other. */
static void start(struct reducer *reducer, double time_s)
{
    *reducer = (struct reducer){
        .period_s = reducer->period_s,
        .factor = reducer->factor,
        .channels = reducer->channels,
        .started = true,
        .point_s = time_s - reducer->period_s / (double)reducer->factor / 2,
        .after_gap = reducer->started,
    };
}

static struct iio_reading close_point(struct reducer *reducer)
{
    struct iio_reading slow = {
        .time_s = reducer->point_s,
        .after_gap = reducer->after_gap,
        .clipped = reducer->open.clipped,
    };
    for (size_t i = 0; i < reducer->channels; i++)
        slow.values[i] = reducer->open.sums[i] / reducer->open.weight;
    reducer->point_s += reducer->period_s;
    reducer->open = reducer->next;
    reducer->next = (struct reducer_sum){0};
    reducer->after_gap = false;
    return slow;
}

bool reducer_add(struct reducer *reducer, struct iio_reading *reading)
{
    struct iio_reading fast = *reading;
    double periods = (fast.time_s - reducer->point_s) / reducer->period_s;
    bool unbroken = reducer->started && !fast.after_gap && periods >= 0 && periods < 2;
    bool complete = unbroken && periods >= 1;
    if (!unbroken)
        start(reducer, fast.time_s);
    if (complete)
        *reading = close_point(reducer);
    double share = (fast.time_s - reducer->point_s) / reducer->period_s;
    add_share(&reducer->open, &fast, reducer->channels, 1 - share);
    add_share(&reducer->next, &fast, reducer->channels, share);
    return complete;
}

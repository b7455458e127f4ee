/*
 * The oxygen flow from a device of its own. It has its own thread, and is opened again by itself,
 * so nothing that happens to it costs a sample of the pressure. Its timestamps and the pressure's
 * are on one clock, by which it is read off at the instants of the pressure's samples.
 */
#pragma once

#include "hal/iio/queue.h"

struct flow_sample {
    double time_s, l_min;
};

/* Fill in the request and leave the rest zero. */
struct flow_device {
    struct capture_request request;

    struct source *source; /* NULL until the first try, and between tries */
    bool is_lost;          /* from a failure until it gives samples again */
    struct error failure;
    double retry_s;
    struct block block;
    size_t next; /* within the block */
    struct flow_sample before, after;
};

/*
 * Gives the flow at a time on the steady clock, which must not go back: NAN where there is none.
 * False if it is still to come, and the source's `fd` will tell when.
 */
MUST_CHECK bool flow_device_read(struct flow_device *flow, double time_s, float *l_min);

/* Opens it, unless it is open or has only just failed. */
void flow_device_try(struct flow_device *flow);

/* Closes it until the next try. */
void flow_device_lose(struct flow_device *flow, const struct error *cause);

static inline bool flow_device_is_read(const struct flow_device *flow)
{
    return flow->source && flow->block.count > 0;
}

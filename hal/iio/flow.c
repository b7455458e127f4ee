#include "hal/iio/flow.h"

#include <math.h>

#include "hal/system_clock.h"

static const double REOPEN_S = 5;
/* Midway between two samples in a row and two with a lost one between them. */
static const double GAP_PERIODS = 1.5;

void flow_device_lose(struct flow_device *flow, const struct error *cause)
{
    source_close(TAKE(flow->source));
    flow->is_lost = true;
    flow->failure = *cause;
    flow->retry_s = system_steady_s() + REOPEN_S;
}

void flow_device_try(struct flow_device *flow)
{
    if (flow->source || system_steady_s() < flow->retry_s)
        return;
    flow->next = flow->block.count = 0;
    flow->after = (struct flow_sample){-INFINITY, NAN};
    struct error error;
    if (!(flow->source = queue_open(&flow->request, &error)))
        flow_device_lose(flow, &error);
}

/* False if there is no next sample, for now or for good. */
static bool step(struct flow_device *flow)
{
    if (flow->next == flow->block.count) {
        struct error error;
        enum source_result result = source_read(flow->source, &flow->block, &error);
        if (result == SOURCE_FAILED)
            flow_device_lose(flow, &error);
        if (result != SOURCE_BLOCK)
            return false;
        flow->is_lost = false;
        flow->next = 0;
    }
    double start_s = flow->source->origin_s + flow->block.start_s;
    flow->before = flow->after;
    flow->after = (struct flow_sample){start_s + (double)flow->next / flow->source->rate_hz,
                                       flow->block.samples[0][flow->next]};
    flow->next++;
    return true;
}

bool flow_device_read(struct flow_device *flow, double time_s, float *l_min)
{
    *l_min = NAN;
    if (!flow->source)
        return true;
    while (flow->after.time_s < time_s)
        if (!step(flow))
            return flow->is_lost; /* a try that may fail again is not waited for */
    double span_s = flow->after.time_s - flow->before.time_s;
    double share = (flow->after.time_s - time_s) / span_s;
    if (span_s * flow->source->rate_hz < GAP_PERIODS)
        *l_min = (float)(flow->after.l_min + share * (flow->before.l_min - flow->after.l_min));
    return true;
}

#include "tests/support/belts_body.h"

#include "base/civil.h"

struct belts_body belts_body_new(int seed, double duration_s)
{
    struct belts_body body = {simulator_settings_defaults(), belts_simulator_settings_defaults(),
                              NULL};
    body.simulator.seed = seed;
    body.simulator.rate_hz = 50;
    body.simulator.days = duration_s / DAY_S;
    body.simulator.patient.rate_bpm = 15;
    body.simulator.patient.waking_percent = body.simulator.patient.day_variation_percent = 0;
    return body;
}

void belts_body_feed(const struct belts_body *body,
                     void (*feed)(void *context, const struct block *block), void *context)
{
    AUTO(source_close) struct source *source = belts_simulator_open(&body->simulator, &body->belts);
    struct block block;
    struct error error;
    bool dropped = false;
    while (source_read(source, &block, &error) == SOURCE_BLOCK) {
        block.gap_before = dropped;
        if (body->spoil)
            body->spoil(&block, source->rate_hz);
        dropped = block.count == 0;
        if (!dropped)
            feed(context, &block);
    }
}

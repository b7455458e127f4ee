/* Simulated belts, for tests. */
#pragma once

#include "sim/belts.h"

struct belts_body {
    struct simulator_settings simulator;
    struct belts_simulator_settings belts;
    /* May be NULL. It changes each block before it is fed; with a count of 0 it is not. */
    void (*spoil)(struct block *block, double rate_hz);
};

/* At 50 Hz, breathing steadily at 15/min. */
struct belts_body belts_body_new(int seed, double duration_s);

void belts_body_feed(const struct belts_body *body,
                     void (*feed)(void *context, const struct block *block), void *context);

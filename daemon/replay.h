/* A recording or a simulation in place of the sensor. Its samples drive the virtual clock. */
#pragma once

#include "daemon/dispatch.h"
#include "daemon/sampler.h"
#include "sim/oximeter.h"

struct replay {
    struct config *config; /* a recording's channels may settle some settings */
    struct sampler *sampler;
    struct dispatch *dispatch;
    double speed; /* times real time; 0 is as fast as it goes */
    bool stay;    /* keep running after the end */
    bool ended, failed;
    struct simulated_oximeter oximeter;
    int64_t oximeter_due_s; /* from the start of the simulation */
    /* They must last as long as the recording. */
    const char *labels[BLOCK_MAX_CHANNELS], *units[BLOCK_MAX_CHANNELS];
};

/* Gives the sampler its source, sets the clock to its start, and has the loop read it. */
MUST_CHECK bool replay_open(struct replay *replay, struct error *error);

/* After the end, stops the daemon once the receivers have all that they will take. */
void replay_tick(struct replay *replay);

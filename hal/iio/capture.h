/* Opens the devices that a set of roles needs, and reads blocks from them. Every call may block. */
#pragma once

#include "hal/iio/feed.h"

/* The oxygen flow after another role is read only if it is on the same device. */
struct capture_request {
    struct sensor_settings settings;
    enum sensor_role roles[BLOCK_MAX_CHANNELS];
    size_t count;
    double latency_s;
    size_t trigger_factor; /* of the capture that has set the trigger already, or 0 */
};

struct capture {
    struct bus bus;
    struct feed feeds[BLOCK_MAX_CHANNELS]; /* one for each device of the grid */
    struct grid grid;
    int claims[BLOCK_MAX_CHANNELS + 1]; /* the devices and their trigger */
    size_t claim_count;
    size_t
        trigger_factor; /* the trigger runs this many times the rate; 0 while nobody has set it */
    char description[512];
    bool needs_filter; /* nothing keeps a compressor's tones from folding into the breathing band */
};

/* It borrows the request. Call capture_close() even if it fails. */
MUST_CHECK bool capture_open(struct capture *capture, const struct capture_request *request,
                             struct worker *worker, struct error *error);
void capture_close(struct capture *capture);

/* When it fails, the block still holds what had been read. */
MUST_CHECK bool capture_read(struct capture *capture, struct block *block, struct error *error);

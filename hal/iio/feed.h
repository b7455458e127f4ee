/* The timed readings of one device, from its buffer or by polling. Every call may block. */
#pragma once

#include "hal/iio/clock_map.h"
#include "hal/iio/grid.h"
#include "hal/iio/input.h"
#include "hal/iio/reducer.h"
#include "hal/worker.h"

/* Far longer than a busy machine delays a delivery. */
#define FEED_SILENT_S 4.0

/* Fill in the first group and leave the rest zero. It is polled unless its buffer is started. */
struct feed {
    struct bus_device *device;
    struct device_input inputs[BLOCK_MAX_CHANNELS];
    size_t count;
    struct worker *worker;
    double period_s;
    size_t batch;  /* the readings in one delivery */
    size_t factor; /* the scans that are averaged into one reading; 1 unless it is buffered */

    const struct bus_channel *timestamp; /* NULL if it has none */
    bool monotonic;                      /* its timestamps are on our clock */
    struct clock_map clock_map;
    struct reducer reducer;
    size_t next, delivered; /* scans, within the delivery */
    uint64_t earlier;       /* scans before the delivery */
    double due_s, last_s;
    struct {
        int readings, late;
        double start_s;
    } check;
    struct {
        double counts[BLOCK_MAX_CHANNELS];
        double for_s; /* how long they have not changed; negative after a rest */
    } frozen;
};

/* Whether its scans carry the time at which they were taken. */
bool feed_has_timestamps(const struct feed *feed);

/* Has an ADC convert often enough that no reading repeats the last. */
MUST_CHECK bool feed_set_conversion_rate(const struct feed *feed, struct error *error);

/* With NULL for `trigger` the device keeps its own. Returns 0 or a negative errno. */
MUST_CHECK int feed_start_buffer(struct feed *feed, const struct bus_device *trigger,
                                 struct error *error);

/* Also false when the worker is told to stop. */
MUST_CHECK bool feed_read(struct feed *feed, struct iio_reading *reading, struct error *error);

/* Whether a delivery is used up, so that this is the moment to pass it on. */
static inline bool feed_is_drained(const struct feed *feed)
{
    return feed->delivered - feed->next < feed->factor;
}

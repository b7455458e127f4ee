/* Runs a capture on a worker thread, and queues its blocks for a caller that must not wait. */
#include "hal/iio/sensor.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "hal/iio/capture.h"
#include "hal/iio/rebind.h"

/* Blocks are joined while they wait, so this is over a minute at 100 Hz, or as many gaps. */
enum {
    QUEUE_BLOCKS = 8
};

struct iio_sensor {
    struct source source;
    struct worker worker;
    struct capture_request request;
    /* The thread's own, but for the origin and description, which are fixed by the first block. */
    struct capture capture;
    struct block fresh;
    /* Shared. */
    struct block queue[QUEUE_BLOCKS];
    size_t first, queued;
    bool failed;
    struct error failure;
};

static void append(struct block *to, const struct block *from, size_t channels)
{
    if (to->count == 0) {
        to->start_s = from->start_s;
        to->gap_before = from->gap_before;
        to->clipped = from->clipped;
    }
    for (size_t c = 0; c < channels; c++)
        memcpy(to->samples[c] + to->count, from->samples[c], from->count * sizeof(float));
    to->count += from->count;
}

/* The block that the fresh one can be appended to, or NULL while the queue is full. */
static struct block *find_room(struct iio_sensor *sensor)
{
    const struct block *fresh = &sensor->fresh;
    if (sensor->queued > 0) {
        struct block *last = &sensor->queue[(sensor->first + sensor->queued - 1) % QUEUE_BLOCKS];
        if (!fresh->gap_before && fresh->clipped == last->clipped &&
            last->count + fresh->count <= BLOCK_MAX_SAMPLES)
            return last;
    }
    if (sensor->queued == QUEUE_BLOCKS)
        return NULL;
    struct block *next = &sensor->queue[(sensor->first + sensor->queued++) % QUEUE_BLOCKS];
    next->count = 0;
    return next;
}

static void publish(struct iio_sensor *sensor)
{
    struct worker *worker = &sensor->worker;
    struct block *room = NULL;
    worker_lock(worker);
    while (!worker->stopping && !(room = find_room(sensor)))
        worker_wait(worker, INFINITY);
    if (room)
        append(room, &sensor->fresh, sensor->request.count);
    worker_unlock(worker);
    worker_raise(worker);
}

static void run(void *shared)
{
    struct iio_sensor *sensor = shared;
    struct error error;
    bool working = capture_open(&sensor->capture, &sensor->request, &sensor->worker, &error);
    while (working) {
        working = capture_read(&sensor->capture, &sensor->fresh, &error);
        if (sensor->fresh.count > 0)
            publish(sensor);
    }
    /* First, so that whoever hears of the failure can open the device again at once. */
    capture_close(&sensor->capture);
    if (!sensor->request.settings.host[0])
        rebind_failed_adcs();

    worker_lock(&sensor->worker);
    sensor->failed = true;
    sensor->failure = error;
    worker_unlock(&sensor->worker);
    worker_raise(&sensor->worker);
}

static void take(struct iio_sensor *sensor, struct block *block)
{
    block->count = 0;
    append(block, &sensor->queue[sensor->first], sensor->source.channels);
    sensor->source.origin_s = sensor->capture.grid.origin_s;
    if (sensor->queued-- == QUEUE_BLOCKS)
        worker_wake(&sensor->worker); /* any other time it would only cut its sleep short */
    /* Starting over leaves the pages of the other blocks untouched while the caller keeps up. */
    sensor->first = sensor->queued > 0 ? (sensor->first + 1) % QUEUE_BLOCKS : 0;
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    struct iio_sensor *sensor = (struct iio_sensor *)source;
    worker_lock(&sensor->worker);
    enum source_result result = sensor->queued > 0 ? SOURCE_BLOCK
                                : sensor->failed   ? SOURCE_FAILED
                                                   : SOURCE_AGAIN;
    if (result == SOURCE_BLOCK)
        take(sensor, block);
    else if (result == SOURCE_FAILED)
        *error = sensor->failure;
    else
        worker_lower(&sensor->worker);
    worker_unlock(&sensor->worker);
    return result;
}

static void close_sensor(struct source *source)
{
    worker_stop(&((struct iio_sensor *)source)->worker);
}

struct source *sensor_open(const struct sensor_settings *settings, const enum sensor_role *roles,
                           size_t count, double latency_s, struct error *error)
{
    assert(count > 0 && count <= BLOCK_MAX_CHANNELS);
    for (size_t i = 0; i < count; i++) {
        if (!sensor_has(settings, roles[i])) {
            error_set(error, "no sensor is set for '%s'; breathctl sensors shows what to add",
                      sensor_role_names[roles[i]]);
            return NULL;
        }
    }

    AUTO(free) struct iio_sensor *sensor = memory_new(1, sizeof *sensor);
    sensor->request.settings = *settings;
    memcpy(sensor->request.roles, roles, count * sizeof *roles);
    sensor->request.count = count;
    sensor->request.latency_s = latency_s;
    if (!worker_start(&sensor->worker, run, sensor, error))
        return NULL;
    sensor->source = (struct source){
        .read = read_block,
        .close = close_sensor,
        .rate_hz = settings->rate_hz,
        .channels = count,
        .fd = sensor->worker.fd,
        .origin_s = NAN,
    };
    return &TAKE(sensor)->source;
}

const char *sensor_description(const struct source *source)
{
    return ((const struct iio_sensor *)source)->capture.description;
}

bool sensor_needs_filter(const struct source *source)
{
    return ((const struct iio_sensor *)source)->capture.needs_filter;
}

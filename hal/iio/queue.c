#include "hal/iio/queue.h"

#include <math.h>

#include "base/memory.h"
#include "hal/iio/rebind.h"

/* Blocks are joined while they wait, so this is over a minute at 100 Hz, or as many gaps. */
enum {
    QUEUE_BLOCKS = 8
};

struct capture_queue {
    struct source source;
    struct worker worker;
    struct capture_request request;
    /* The thread's own, but for what describes it, which is fixed by the first block. */
    struct capture capture;
    struct block fresh;
    /* Shared. */
    struct block blocks[QUEUE_BLOCKS];
    size_t first, queued;
    bool failed;
    struct error failure;
};

/* The block that the fresh one can be appended to, or NULL while the queue is full. */
static struct block *find_room(struct capture_queue *queue)
{
    const struct block *fresh = &queue->fresh;
    if (queue->queued > 0) {
        struct block *last = &queue->blocks[(queue->first + queue->queued - 1) % QUEUE_BLOCKS];
        if (!fresh->gap_before && fresh->clipped == last->clipped &&
            last->count + fresh->count <= BLOCK_MAX_SAMPLES)
            return last;
    }
    if (queue->queued == QUEUE_BLOCKS)
        return NULL;
    struct block *next = &queue->blocks[(queue->first + queue->queued++) % QUEUE_BLOCKS];
    next->count = 0;
    return next;
}

static void publish(struct capture_queue *queue)
{
    struct worker *worker = &queue->worker;
    struct block *room = NULL;
    worker_lock(worker);
    while (!worker->stopping && !(room = find_room(queue)))
        worker_wait(worker, INFINITY);
    if (room)
        block_append(room, &queue->fresh, queue->capture.grid.channels);
    worker_unlock(worker);
    worker_raise(worker);
}

static void run(void *shared)
{
    struct capture_queue *queue = shared;
    struct error error;
    bool working = capture_open(&queue->capture, &queue->request, &queue->worker, &error);
    while (working) {
        working = capture_read(&queue->capture, &queue->fresh, &error);
        if (queue->fresh.count > 0)
            publish(queue);
    }
    /* First, so that whoever hears of the failure can open the device again at once. */
    capture_close(&queue->capture);
    if (!queue->request.settings.host[0])
        rebind_failed_adcs();

    worker_lock(&queue->worker);
    queue->failed = true;
    queue->failure = error;
    worker_unlock(&queue->worker);
    worker_raise(&queue->worker);
}

static void take(struct capture_queue *queue, struct block *block)
{
    block->count = 0;
    queue->source.channels = queue->capture.grid.channels;
    block_append(block, &queue->blocks[queue->first], queue->source.channels);
    queue->source.origin_s = queue->capture.grid.origin_s;
    if (queue->queued-- == QUEUE_BLOCKS)
        worker_wake(&queue->worker); /* any other time it would only cut its sleep short */
    /* Starting over leaves the pages of the other blocks untouched while the caller keeps up. */
    queue->first = queue->queued > 0 ? (queue->first + 1) % QUEUE_BLOCKS : 0;
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    struct capture_queue *queue = (struct capture_queue *)source;
    worker_lock(&queue->worker);
    enum source_result result = queue->queued > 0 ? SOURCE_BLOCK
                                : queue->failed   ? SOURCE_FAILED
                                                  : SOURCE_AGAIN;
    if (result == SOURCE_BLOCK)
        take(queue, block);
    else if (result == SOURCE_FAILED)
        *error = queue->failure;
    else
        worker_lower(&queue->worker);
    worker_unlock(&queue->worker);
    return result;
}

static void close_queue(struct source *source)
{
    worker_stop(&((struct capture_queue *)source)->worker);
}

struct source *queue_open(const struct capture_request *request, struct error *error)
{
    AUTO(free) struct capture_queue *queue = memory_new(1, sizeof *queue);
    queue->request = *request;
    if (!worker_start(&queue->worker, run, queue, error))
        return NULL;
    queue->source = (struct source){
        .read = read_block,
        .close = close_queue,
        .rate_hz = request->settings.rate_hz,
        .fd = queue->worker.fd,
        .origin_s = NAN,
    };
    return &TAKE(queue)->source;
}

const struct capture *queue_capture(const struct source *source)
{
    return &((const struct capture_queue *)source)->capture;
}

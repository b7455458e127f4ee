/* One capture as a source, joined by the oxygen flow where that is on a device of its own. */
#include "hal/iio/sensor.h"

#include <assert.h>
#include <math.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>

#include "base/memory.h"
#include "base/settings/oxygen.h"
#include "base/text.h"
#include "hal/iio/flow.h"

/* Longer than a frozen ADC rests and a silent one is waited for, so only a driver that hangs. */
static const time_t FLOW_WAIT_S = 15;

struct iio_sensor {
    struct source source; /* its fd is an epoll set of the next two */
    int awaited_fd;       /* the main capture's, or the flow's while a block waits for that */
    int timer_fd;         /* ends the wait for the flow */
    struct source *main;
    struct flow_device flow;
    struct block held; /* of the main capture */
    size_t joined;     /* how many of its samples have their flow */
    double skipped_s;  /* of the main capture, until the flow began; NAN before the first block */
    char description[1100];
};

static bool watch(const struct iio_sensor *sensor, int fd)
{
    return epoll_ctl(sensor->source.fd, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN}) == 0;
}

/* The flow's fd may have been closed and its number used again, so it is always added afresh. */
static bool await(struct iio_sensor *sensor, const struct source *source)
{
    if (source == sensor->main && sensor->awaited_fd == source->fd)
        return true;
    struct itimerspec limit = {.it_value.tv_sec = source == sensor->main ? 0 : FLOW_WAIT_S};
    timerfd_settime(sensor->timer_fd, 0, &limit, NULL);
    epoll_ctl(sensor->source.fd, EPOLL_CTL_DEL, sensor->awaited_fd, NULL);
    sensor->awaited_fd = source->fd;
    return watch(sensor, source->fd);
}

static bool has_waited_too_long(const struct iio_sensor *sensor)
{
    uint64_t expiries;
    return sensor->awaited_fd != sensor->main->fd &&
           read(sensor->timer_fd, &expiries, sizeof expiries) > 0;
}

/* Adds the flow to the held block. False while some of it is still to come. */
static bool join_flow(struct iio_sensor *sensor)
{
    struct block *held = &sensor->held;
    struct flow_device *flow = &sensor->flow;
    flow->request.trigger_factor = queue_capture(sensor->main)->trigger_factor;
    flow_device_try(flow);
    double start_s = sensor->main->origin_s + held->start_s;
    for (; sensor->joined < held->count; sensor->joined++) {
        double time_s = start_s + (double)sensor->joined / sensor->source.rate_hz;
        if (flow_device_read(flow, time_s, &held->samples[OXYGEN_FLOW][sensor->joined]))
            continue;
        if (!has_waited_too_long(sensor))
            return false;
        flow_device_lose(flow, &(struct error){"its driver does not answer; check its wiring"});
    }
    return true;
}

/* The flow is opened after the pressure, and the source begins when both are there. */
static bool is_before_flow(const struct iio_sensor *sensor)
{
    return isnan(sensor->skipped_s) && flow_device_is_read(&sensor->flow) &&
           sensor->main->origin_s + sensor->held.start_s <= sensor->flow.source->origin_s;
}

static void hand_over(struct iio_sensor *sensor, struct block *block)
{
    if (isnan(sensor->skipped_s)) {
        sensor->skipped_s = sensor->held.start_s;
        sensor->source.origin_s = sensor->main->origin_s + sensor->skipped_s;
    }
    block->count = 0;
    block_append(block, &sensor->held, sensor->source.channels);
    block->start_s -= sensor->skipped_s;
    sensor->held.count = 0;
}

static enum source_result wait_for(struct iio_sensor *sensor, const struct source *source,
                                   struct error *error)
{
    return await(sensor, source) || FAIL(error, "cannot wait for the sensor: %m") ? SOURCE_AGAIN
                                                                                  : SOURCE_FAILED;
}

static enum source_result read_block(struct source *source, struct block *block,
                                     struct error *error)
{
    struct iio_sensor *sensor = (struct iio_sensor *)source;
    for (;; sensor->held.count = 0) {
        if (sensor->held.count == 0) {
            enum source_result result = source_read(sensor->main, &sensor->held, error);
            if (result != SOURCE_BLOCK)
                return result == SOURCE_AGAIN ? wait_for(sensor, sensor->main, error) : result;
            sensor->joined = 0;
        }
        if (sensor->main->channels < source->channels && !join_flow(sensor))
            return wait_for(sensor, sensor->flow.source, error);
        if (wait_for(sensor, sensor->main, error) == SOURCE_FAILED)
            return SOURCE_FAILED;
        if (!is_before_flow(sensor)) {
            hand_over(sensor, block);
            return SOURCE_BLOCK;
        }
    }
}

static void close_sensor(struct source *source)
{
    struct iio_sensor *sensor = (struct iio_sensor *)source;
    source_close(sensor->flow.source);
    source_close(sensor->main);
    close_auto(&sensor->timer_fd);
    close_auto(&source->fd);
    free(sensor);
}

struct source *sensor_open(const struct sensor_settings *settings, const enum sensor_role *roles,
                           size_t count, double latency_s, struct error *error)
{
    assert(count > 0 && count <= BLOCK_MAX_CHANNELS);
    for (size_t i = 0; i < count; i++) {
        assert(roles[i] != ROLE_OXYGEN_FLOW || (i == OXYGEN_FLOW && count == OXYGEN_CHANNELS));
        if (!sensor_has(settings, roles[i])) {
            error_set(error, "no sensor is set for '%s'; breathctl sensors shows what to add",
                      sensor_role_names[roles[i]]);
            return NULL;
        }
    }

    struct iio_sensor *sensor = memory_new(1, sizeof *sensor);
    sensor->source = (struct source){
        .read = read_block,
        .close = close_sensor,
        .rate_hz = settings->rate_hz,
        .channels = count,
        .fd = epoll_create1(EPOLL_CLOEXEC),
        .origin_s = NAN,
    };
    sensor->awaited_fd = -1;
    sensor->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    sensor->skipped_s = NAN;
    sensor->flow.request = (struct capture_request){*settings, {ROLE_OXYGEN_FLOW}, 1, latency_s};
    struct capture_request request = {*settings, .count = count, .latency_s = latency_s};
    memcpy(request.roles, roles, count * sizeof *roles);
    if ((watch(sensor, sensor->timer_fd) || FAIL(error, "cannot wait for the sensor: %m")) &&
        (sensor->main = queue_open(&request, error)) &&
        wait_for(sensor, sensor->main, error) == SOURCE_AGAIN)
        return &sensor->source;
    close_sensor(&sensor->source);
    return NULL;
}

const char *sensor_description(struct source *source)
{
    struct iio_sensor *sensor = (struct iio_sensor *)source;
    text_copy(sensor->description, sizeof sensor->description,
              queue_capture(sensor->main)->description);
    if (flow_device_is_read(&sensor->flow))
        text_append(sensor->description, sizeof sensor->description, "; and the flow from %s",
                    queue_capture(sensor->flow.source)->description);
    return sensor->description;
}

bool sensor_needs_filter(const struct source *source)
{
    const struct iio_sensor *sensor = (const struct iio_sensor *)source;
    return queue_capture(sensor->main)->needs_filter ||
           (flow_device_is_read(&sensor->flow) && queue_capture(sensor->flow.source)->needs_filter);
}

const char *sensor_flow_failure(const struct source *source)
{
    const struct flow_device *flow = &((const struct iio_sensor *)source)->flow;
    return flow->is_lost ? flow->failure.text : NULL;
}

#include "hal/iio/feed.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "hal/iio/sysfs.h"
#include "hal/system_clock.h"

/* The kernel keeps this much, so a reader that stalls loses nothing. */
static const double BACKLOG_S = 64;
/* The last sample of a delivery reaches the buffer a little after its timestamp. */
static const double FILL_MARGIN = 1.05;
/* Midway between a reading that is on time and one that follows a lost one. */
static const double LATE_PERIODS = 1.5;
/* A poll that the scheduler delays is still a true reading, up to here. */
static const double POLLED_GAP_PERIODS = 3;
/* After a change of channel an ADC needs two conversions; this leaves as long again for the bus. */
static const double CONVERSIONS_PER_SWITCH = 4;

/* No ADC that converts repeats one count for so long beside a running machine. */
static const double FROZEN_S = 10;
/* The driver puts an idle ADC to sleep within 2.5 s, and sets its mode afresh on waking it. */
static const double REST_S = 4;
/* If a rest did not help, the sensor itself is stuck or very quiet. The next waits this much more.
 */
static const double NEXT_REST_S = 50;

/* A device that is late this often cannot keep the rate: one reading in three is missing. */
enum {
    CHECK_READINGS = 50,
    CHECK_MOST_LATE = 20,
};

/* The lowest of the listed rates that is enough, or else the highest. */
static double choose_rate_hz(const char *list, double needed_hz)
{
    double enough_hz = INFINITY, highest_hz = 0;
    for (char *end;; list = end) {
        double rate_hz = strtod(list, &end);
        if (end == list)
            return fmin(enough_hz, highest_hz);
        highest_hz = fmax(highest_hz, rate_hz);
        if (rate_hz >= needed_hz)
            enough_hz = fmin(enough_hz, rate_hz);
    }
}

static int raise_rate(const struct bus_device *device, const struct bus_channel *channel,
                      double needed_hz)
{
    double rate_hz;
    char text[256];
    if (bus_read_number(device, channel, "sampling_frequency", &rate_hz) < 0 ||
        bus_read_text(device, channel, "sampling_frequency_available", text, sizeof text) < 0)
        return 0;
    double chosen_hz = choose_rate_hz(text, needed_hz);
    if (chosen_hz <= rate_hz)
        return 0;
    snprintf(text, sizeof text, "%.9g", chosen_hz);
    return bus_write(device, channel, "sampling_frequency", text);
}

bool feed_set_conversion_rate(const struct feed *feed, struct error *error)
{
    double conversions =
        feed->factor * (feed->count > 1 ? CONVERSIONS_PER_SWITCH * feed->count : 1);
    for (size_t i = 0; i < feed->count; i++) {
        const struct bus_channel *channel = feed->inputs[i].channel;
        bool own = bus_channel_has(channel, "sampling_frequency");
        int result = raise_rate(feed->device, own ? channel : NULL, conversions / feed->period_s);
        if (result < 0)
            return sysfs_fail(feed->device, "set its sampling frequency", result, error);
    }
    return true;
}

static const struct bus_channel *find_timestamp(const struct bus_device *device)
{
    for (size_t i = 0; i < device->count; i++)
        if (device->channels[i].scannable && strcmp(device->channels[i].id, "timestamp") == 0)
            return &device->channels[i];
    return NULL;
}

bool feed_has_timestamps(const struct feed *feed)
{
    return find_timestamp(feed->device) != NULL;
}

static int select_timestamp(struct feed *feed)
{
    const struct bus_device *device = feed->device;
    feed->timestamp = find_timestamp(device);
    if (!feed->timestamp)
        return 0;
    bus_select(feed->timestamp);
    int result = bus_write(device, NULL, "current_timestamp_clock", "monotonic\n");
    feed->monotonic = result == 0 && !feed->device->remote;
    return result == -ENOENT ? 0 : result;
}

static int start_scans(struct feed *feed)
{
    size_t blocks = (size_t)ceil(BACKLOG_S / (feed->period_s * feed->batch));
    feed->reducer = (struct reducer){feed->period_s, feed->factor, feed->count};
    return bus_start(feed->device, feed->batch * feed->factor, blocks);
}

int feed_start_buffer(struct feed *feed, const struct bus_device *trigger, struct error *error)
{
    for (size_t i = 0; i < feed->count; i++)
        bus_select(feed->inputs[i].channel);
    int result;
    if (trigger && (result = bus_set_trigger(feed->device, trigger)) < 0)
        sysfs_fail(feed->device, "attach the trigger", result, error);
    else if ((result = select_timestamp(feed)) < 0)
        sysfs_fail(feed->device, "set its clock", result, error);
    else if ((result = start_scans(feed)) < 0)
        sysfs_fail(feed->device, "start its buffer", result, error);
    return result;
}

/* A device that was removed shows only as a timeout. */
static bool fail_to_read(const struct feed *feed, int result, struct error *error)
{
    const char *name = feed->device->name;
    if (feed->device->remote)
        return FAIL(error, "%s: no samples from iiod: %s; check the network, iiod and the sensor",
                    name, strerror(-result));
    if (!sysfs_exists(feed->device))
        return FAIL(error, "%s was unplugged; check its cable", name);
    if (result == -ETIMEDOUT)
        return FAIL(error, "%s has gone silent; check its wiring and its power", name);
    return sysfs_fail(feed->device, "read it", result, error);
}

static double device_time_s(const struct feed *feed, size_t scan)
{
    if (feed->timestamp)
        return (double)bus_count(feed->timestamp, scan) * 1e-9;
    return (double)(feed->earlier + scan) * feed->period_s;
}

static void cancel_refill(void *device)
{
    bus_cancel(device);
}

/*
 * A thread that waits in a refill is woken for every sample, whatever the watermark, only to sleep
 * again. So sleep until the delivery is complete. Not so with a foreign clock, which is learnt from
 * the moment of arrival, or with timestamps that run ahead of ours.
 */
static bool sleep_until_filled(const struct feed *feed)
{
    if (!feed->monotonic || feed->last_s > system_steady_s())
        return true;
    return worker_sleep(feed->worker, feed->last_s + FILL_MARGIN * feed->period_s * feed->batch);
}

static int refill(struct feed *feed, bool *jumped)
{
    if (!sleep_until_filled(feed) || !worker_on_stop(feed->worker, cancel_refill, feed->device))
        return -ECANCELED;
    int scans = bus_refill(feed->device);
    worker_on_stop(feed->worker, NULL, NULL);
    if (scans <= 0)
        return scans < 0 ? scans : -ETIMEDOUT;
    feed->earlier += feed->delivered;
    feed->delivered = scans;
    feed->next = 0;
    if (!feed->monotonic)
        *jumped =
            clock_map_observe(&feed->clock_map, device_time_s(feed, scans - 1), system_steady_s());
    return 0;
}

static void take_count(struct feed *feed, size_t input, double count, struct iio_reading *reading)
{
    if (count != feed->frozen.counts[input])
        feed->frozen.for_s = 0;
    feed->frozen.counts[input] = count;
    reading->values[input] = input_convert(&feed->inputs[input], count, &reading->clipped);
}

static int read_scan(struct feed *feed, struct iio_reading *reading)
{
    *reading = (struct iio_reading){0};
    int result = feed->next == feed->delivered ? refill(feed, &reading->after_gap) : 0;
    if (result < 0)
        return result;
    size_t scan = feed->next++;
    double time_s = device_time_s(feed, scan);
    reading->time_s = feed->monotonic ? time_s : clock_map_local_s(&feed->clock_map, time_s);
    for (size_t i = 0; i < feed->count; i++)
        take_count(feed, i, (double)bus_count(feed->inputs[i].channel, scan), reading);
    return 0;
}

/* A device that leaves whole periods empty completes no average, so its scans go on as they are. */
static int read_buffered(struct feed *feed, struct iio_reading *reading)
{
    for (size_t scans = 1;; scans++) {
        int result = read_scan(feed, reading);
        if (result < 0 || feed->factor == 1 || reducer_add(&feed->reducer, reading) ||
            scans > 3 * feed->factor)
            return result;
    }
}

static int poll_once(struct feed *feed, struct iio_reading *reading)
{
    if (!worker_sleep(feed->worker, feed->due_s))
        return -ECANCELED;
    reading->time_s = system_steady_s();
    double beats = floor((reading->time_s - feed->due_s) / feed->period_s) + 1;
    feed->due_s += beats * feed->period_s;
    for (size_t i = 0; i < feed->count; i++) {
        const struct device_input *input = &feed->inputs[i];
        double count;
        int result = bus_read_number(feed->device, input->channel, input->attribute, &count);
        if (result < 0)
            return result;
        take_count(feed, i, count, reading);
    }
    return 0;
}

/* A glitch on the bus costs a sample. Only a lasting fault ends the capture. */
static int read_polled(struct feed *feed, struct iio_reading *reading)
{
    double start_s = system_steady_s();
    if (feed->delivered == 0) {
        feed->delivered = feed->batch;
        feed->due_s = start_s;
    }
    feed->next = feed->next % feed->batch + 1;
    for (;;) {
        int result = poll_once(feed, reading);
        if (result == 0 || result == -ECANCELED || result == -ENOENT ||
            system_steady_s() - start_s > FEED_SILENT_S)
            return result;
        reading->after_gap = true;
    }
}

static bool check_rate(struct feed *feed, double time_s, bool late, struct error *error)
{
    if (feed->check.readings++ == 0)
        feed->check.start_s = time_s;
    feed->check.late += late;
    if (feed->check.readings < CHECK_READINGS)
        return true;
    if (feed->check.late > CHECK_MOST_LATE)
        return FAIL(error, "%s gives only %.0f of %g readings a second; lower the sensor's rate_hz",
                    feed->device->name, (CHECK_READINGS - 1) / (time_s - feed->check.start_s),
                    1 / feed->period_s);
    feed->check.readings = feed->check.late = 0;
    return true;
}

/* A dip in its supply stops an ADS1115 converting, and its driver goes on reading the last count.
 */
static int rest_if_frozen(struct feed *feed)
{
    feed->frozen.for_s += feed->period_s;
    if (!feed->inputs[0].can_freeze || feed->frozen.for_s < FROZEN_S)
        return 0;
    feed->frozen.for_s = -NEXT_REST_S;
    bool buffered = feed->device->buffer;
    bus_stop(feed->device);
    if (!worker_sleep(feed->worker, system_steady_s() + REST_S))
        return -ECANCELED;
    feed->next = feed->delivered;
    return buffered ? start_scans(feed) : 0;
}

bool feed_read(struct feed *feed, struct iio_reading *reading, struct error *error)
{
    *reading = (struct iio_reading){0};
    bool buffered = feed->device->buffer;
    int result = rest_if_frozen(feed);
    if (result == 0)
        result = buffered ? read_buffered(feed, reading) : read_polled(feed, reading);
    if (result < 0)
        return fail_to_read(feed, result, error);
    for (size_t i = 0; i < feed->count; i++)
        if (isinf((float)reading->values[i]))
            return FAIL(error, "%s gives absurd values; check its gain and unit",
                        feed->device->name);

    double periods = (reading->time_s - feed->last_s) / feed->period_s;
    feed->last_s = reading->time_s;
    if (periods <= 0 || periods > (buffered ? LATE_PERIODS : POLLED_GAP_PERIODS))
        reading->after_gap = true;
    return check_rate(feed, reading->time_s, periods <= 0 || periods > LATE_PERIODS, error);
}

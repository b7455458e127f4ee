#include "hal/iio/capture.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/stats.h"
#include "base/text.h"
#include "hal/iio/sysfs.h"

enum buffering {
    BUFFERING,
    BUFFERING_IMPOSSIBLE, /* the error says why; polling may still work */
    BUFFERING_FAILED,
};

static void describe_input(struct capture *capture, const struct device_input *input,
                           double reference_mv)
{
    char *text = capture->description;
    const struct bus_device *device = input->device;
    text_append(text, sizeof capture->description, "%s", device->name);
    if (input_device_name(&capture->bus, device) == device->address)
        text_append(text, sizeof capture->description, " at %s", device->address);
    text_append(text, sizeof capture->description, " %s", input->channel->id);
    if (input->has_assumed_scale)
        text_append(text, sizeof capture->description, " with its reference taken as %g mV",
                    reference_mv);
    text_append(text, sizeof capture->description, ", ");
}

static void add_input(struct capture *capture, const struct feed *blank,
                      const struct device_input *input)
{
    struct grid *grid = &capture->grid;
    size_t d = 0;
    while (d < grid->devices && capture->feeds[d].device != input->device)
        d++;
    struct feed *feed = &capture->feeds[d];
    if (d == grid->devices) {
        *feed = *blank;
        feed->device = input->device;
        grid->devices++;
    }
    grid->from[grid->channels].device = d;
    grid->from[grid->channels++].value = feed->count;
    feed->inputs[feed->count++] = *input;
}

static bool find_inputs(struct capture *capture, const struct capture_request *request,
                        struct worker *worker, struct error *error)
{
    double rate_hz = request->settings.rate_hz;
    struct feed blank = {
        .worker = worker,
        .period_s = 1 / rate_hz,
        .batch = (size_t)stats_clamp(round(request->latency_s * rate_hz), 1, BLOCK_MAX_SAMPLES),
        .factor = 1,
    };
    capture->grid.period_s = blank.period_s;
    for (size_t i = 0; i < request->count; i++) {
        enum sensor_role role = request->roles[i];
        struct device_input input;
        bool found = input_find(&input, &capture->bus, role, &request->settings, error);
        const struct device_input *first = &capture->feeds[0].inputs[0];
        bool is_optional = role == ROLE_OXYGEN_FLOW && i > 0;
        if (is_optional && (!found || input.device != first->device))
            continue;
        if (!found)
            return false;
        if (is_optional && input.channel == first->channel)
            return FAIL(error, "%s %s is set for both pressure and flow; see breathctl sensors",
                        input.device->name, input.channel->id);
        describe_input(capture, &input, request->settings.reference_mv);
        add_input(capture, &blank, &input);
    }
    return true;
}

/* iiod shares a device among its clients by itself. */
static bool claim(struct capture *capture, const struct bus_device *device, struct error *error)
{
    if (device->remote)
        return true;
    int fd = sysfs_claim(device, error);
    if (fd >= 0)
        capture->claims[capture->claim_count++] = fd;
    return fd >= 0;
}

static const struct bus_device *find_trigger(const struct bus *bus, const char *name)
{
    for (size_t i = 0; i < bus->count; i++)
        if (bus->devices[i].is_trigger && strcmp(bus->devices[i].name, name) == 0)
            return &bus->devices[i];
    return NULL;
}

/* A trigger that is not a timer has no frequency to set. */
static bool take_trigger(struct capture *capture, const struct bus_device *trigger,
                         struct error *error)
{
    if (!claim(capture, trigger, error))
        return false;
    capture->trigger_factor = capture->feeds[0].factor;
    char rate_hz[32];
    snprintf(rate_hz, sizeof rate_hz, "%.9g",
             (double)capture->feeds[0].factor / capture->grid.period_s);
    int result = bus_write(trigger, NULL, "sampling_frequency", rate_hz);
    return result == 0 || result == -ENOENT ||
           sysfs_fail(trigger, "set its frequency", result, error);
}

static bool can_buffer(const struct feed *feed, const struct bus_device *trigger,
                       struct error *error)
{
    const char *name = feed->device->name;
    for (size_t i = 0; i < feed->count; i++) {
        if (!feed->inputs[i].bufferable)
            return FAIL(error, "%s has no buffer", name);
        if (feed->inputs[i].buffers_alone && feed->inputs[i].channel != feed->inputs[0].channel)
            return FAIL(error, "%s buffers only one channel at a time", name);
    }
    if (!trigger && bus_has_trigger(feed->device) == 0)
        return FAIL(error, "%s has no trigger; start breathd-trigger.service", name);
    return true;
}

/* Without timestamps, scans that a slow bus loses would go unnoticed. */
static size_t choose_factor(const struct capture *capture)
{
    const struct feed *feed = &capture->feeds[0];
    if (capture->trigger_factor > 0)
        return capture->trigger_factor;
    bool faster = capture->needs_filter && feed_has_timestamps(feed);
    return faster ? (size_t)ceil(SENSOR_ALIAS_FREE_HZ * feed->period_s - 1e-9) : 1;
}

static enum buffering start_buffers(struct capture *capture, const struct bus_device *trigger,
                                    struct error *error)
{
    struct feed *end = capture->feeds + capture->grid.devices;
    for (struct feed *feed = capture->feeds; feed < end; feed++)
        if (!can_buffer(feed, trigger, error))
            return BUFFERING_IMPOSSIBLE;
    struct feed *first = capture->feeds;
    first->factor = trigger ? choose_factor(capture) : 1;
    if (first->factor > 1 && !feed_has_timestamps(first)) {
        error_set(error, "%s has no timestamps", first->device->name);
        return BUFFERING_IMPOSSIBLE;
    }
    if (first->factor > 1 && !feed_set_conversion_rate(first, error))
        return BUFFERING_FAILED;
    if (trigger && capture->trigger_factor == 0 && !take_trigger(capture, trigger, error))
        return BUFFERING_FAILED;
    for (struct feed *feed = capture->feeds; feed < end; feed++) {
        bool takes_trigger = bus_has_trigger(feed->device) != -ENOENT;
        int result = feed_start_buffer(feed, takes_trigger ? trigger : NULL, error);
        if (result < 0)
            return result == -EINVAL ? BUFFERING_IMPOSSIBLE : BUFFERING_FAILED;
    }
    return BUFFERING;
}

static bool start_polling(struct capture *capture, struct error *error)
{
    for (struct feed *feed = capture->feeds; feed < capture->feeds + capture->grid.devices;
         feed++) {
        bus_stop(feed->device);
        feed->factor = 1;
        for (size_t i = 0; i < feed->count; i++)
            if (!feed->inputs[i].attribute)
                return FAIL(error, "%s %s cannot be polled; it needs a buffer and a trigger",
                            feed->device->name, feed->inputs[i].channel->id);
    }
    return true;
}

/* Polled devices could not wait for a buffered one, so all are read the same way. */
static bool start(struct capture *capture, const struct sensor_settings *settings,
                  struct error *error)
{
    enum buffering buffering = BUFFERING_IMPOSSIBLE;
    struct error why_not = {""};
    if (settings->mode != SENSOR_POLLED) {
        const char *name = settings->trigger[0] ? settings->trigger : OWN_TRIGGER;
        const struct bus_device *trigger = find_trigger(&capture->bus, name);
        if (!trigger && settings->trigger[0])
            return FAIL(error, "there is no IIO trigger %s; leave the sensor's trigger unset",
                        name);
        buffering = start_buffers(capture, trigger, &why_not);
    }
    if (buffering == BUFFERING_FAILED)
        return FAIL(error, "%s", why_not.text);
    if (buffering == BUFFERING_IMPOSSIBLE && settings->mode == SENSOR_BUFFERED)
        return FAIL(error, "%s; set the sensor's mode to auto to have it polled", why_not.text);

    text_append(capture->description, sizeof capture->description, "%s at %g Hz%s%s",
                buffering == BUFFERING ? "buffered" : "polled", settings->rate_hz,
                why_not.text[0] ? " because " : "", why_not.text);
    if (buffering != BUFFERING && !start_polling(capture, error))
        return false;
    if (capture->feeds[0].factor > 1) {
        text_append(capture->description, sizeof capture->description, ", averaged from %g Hz",
                    settings->rate_hz * (double)capture->feeds[0].factor);
        capture->needs_filter = false;
    }
    text_make_printable(capture->description);
    return true;
}

/* A digital pressure sensor filters by itself, and only oxygen tubing carries a compressor's tones.
 */
static bool needs_filter(const struct capture *capture, const struct capture_request *request)
{
    const struct device_input *input = &capture->feeds[0].inputs[0];
    return (input->role == ROLE_SIGNAL || input->role == ROLE_OXYGEN_FLOW) &&
           capture->grid.devices == 1 && input->unit && strcmp(input->unit, "mV") == 0 &&
           !request->settings.filtered && request->settings.rate_hz < SENSOR_ALIAS_FREE_HZ;
}

bool capture_open(struct capture *capture, const struct capture_request *request,
                  struct worker *worker, struct error *error)
{
    const struct sensor_settings *settings = &request->settings;
    *capture = (struct capture){.trigger_factor = request->trigger_factor};
    if (!settings->host[0] && !settings->trigger[0] && settings->mode != SENSOR_POLLED)
        sysfs_make_own_trigger();
    /* A refill that times out drops what it had, so the timeout has to outlast a delivery. */
    if (!bus_open(&capture->bus, settings->host, request->latency_s + FEED_SILENT_S, error) ||
        !find_inputs(capture, request, worker, error))
        return false;
    for (size_t d = 0; d < capture->grid.devices; d++)
        if (!claim(capture, capture->feeds[d].device, error) ||
            !feed_set_conversion_rate(&capture->feeds[d], error))
            return false;
    capture->needs_filter = needs_filter(capture, request);
    return start(capture, settings, error);
}

void capture_close(struct capture *capture)
{
    bus_close(&capture->bus);
    while (capture->claim_count > 0)
        close(capture->claims[--capture->claim_count]);
}

bool capture_read(struct capture *capture, struct block *block, struct error *error)
{
    block->count = 0;
    do {
        for (int d; (d = grid_needs(&capture->grid)) >= 0;) {
            struct feed *feed = &capture->feeds[d];
            /* Deliveries of two devices end a little apart, which must not make two blocks. */
            if (feed_is_drained(feed) && 2 * block->count >= feed->batch)
                return true;
            struct iio_reading reading;
            if (!feed_read(feed, &reading, error))
                return false;
            grid_add(&capture->grid, d, &reading);
        }
    } while (grid_step(&capture->grid, block));
    return true;
}

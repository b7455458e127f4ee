#include "hal/iio/bus.h"

#include <errno.h>
#include <fcntl.h>
#include <iio.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

static struct bus_channel describe_channel(struct iio_channel *handle)
{
    const struct iio_data_format *format = iio_channel_get_data_format(handle);
    bool whole_word =
        format->length == 8 || format->length == 16 || format->length == 32 || format->length == 64;
    return (struct bus_channel){
        .id = iio_channel_get_id(handle),
        .scannable = iio_channel_is_scan_element(handle) && whole_word && format->repeat <= 1,
        .bits = (int)format->bits,
        .is_signed = format->is_signed,
        .handle = handle,
    };
}

/* The device's entry is a link into the folder of its chip, which is named by its address. */
static void find_address(struct bus_device *device)
{
    char entry[128], target[PATH_MAX] = "";
    snprintf(entry, sizeof entry, BUS_DEVICES "/%s", device->id);
    if (readlink(entry, target, sizeof target - 1) > 0)
        text_copy(device->address, sizeof device->address, basename(dirname(target)));
}

static struct bus_device describe_device(struct iio_device *handle, bool remote)
{
    unsigned count = iio_device_get_channels_count(handle);
    struct bus_device device = {
        .id = iio_device_get_id(handle),
        .name = or_empty(iio_device_get_name(handle)),
        .label = or_empty(iio_device_get_label(handle)),
        .remote = remote,
        .is_trigger = iio_device_is_trigger(handle),
        .channels = memory_new(count + 1, sizeof *device.channels),
        .handle = handle,
    };
    if (!remote)
        find_address(&device);
    for (unsigned i = 0; i < count; i++) {
        struct iio_channel *channel = iio_device_get_channel(handle, i);
        if (!iio_channel_is_output(channel))
            device.channels[device.count++] = describe_channel(channel);
    }
    return device;
}

bool bus_open(struct bus *bus, const char *host, double timeout_s, struct error *error)
{
    *bus = (struct bus){0};
    bool remote = host[0] != '\0';
    bus->handle = remote ? iio_create_network_context(host) : iio_create_local_context();
    if (!bus->handle && remote)
        return FAIL(error,
                    "cannot reach iiod on %s: %m; check the network, and that iiod runs there",
                    host);
    if (!bus->handle)
        return errno == ENOENT || FAIL(error, "cannot list the IIO devices: %m");

    /* iiod is given half of the timeout. */
    unsigned timeout_ms = (unsigned)(timeout_s * (remote ? 2000 : 1000));
    int result = iio_context_set_timeout(bus->handle, timeout_ms);
    if (result < 0) {
        bus_close(bus);
        return FAIL(error, "cannot set the IIO timeout: %s", strerror(-result));
    }

    bus->count = iio_context_get_devices_count(bus->handle);
    bus->devices = memory_new(bus->count + 1, sizeof *bus->devices);
    for (size_t i = 0; i < bus->count; i++)
        bus->devices[i] = describe_device(iio_context_get_device(bus->handle, i), remote);
    return true;
}

void bus_close(struct bus *bus)
{
    for (size_t i = 0; i < bus->count; i++) {
        bus_stop(&bus->devices[i]);
        free(bus->devices[i].channels);
    }
    free(bus->devices);
    if (bus->handle)
        iio_context_destroy(bus->handle);
    *bus = (struct bus){0};
}

int bus_read_text(const struct bus_device *device, const struct bus_channel *channel,
                  const char *attribute, char *text, size_t size)
{
    ssize_t result = channel ? iio_channel_attr_read(channel->handle, attribute, text, size)
                             : iio_device_attr_read(device->handle, attribute, text, size);
    return result < 0 ? (int)result : 0;
}

int bus_read_number(const struct bus_device *device, const struct bus_channel *channel,
                    const char *attribute, double *number)
{
    char text[64];
    int result = bus_read_text(device, channel, attribute, text, sizeof text);
    return result < 0 ? result : text_to_number(text, number) ? 0 : -EBADMSG;
}

int bus_write(const struct bus_device *device, const struct bus_channel *channel,
              const char *attribute, const char *text)
{
    if (channel ? !bus_channel_has(channel, attribute)
                : !iio_device_find_attr(device->handle, attribute))
        return -ENOENT; /* libiio would try to create it, and report EACCES */
    ssize_t result = channel ? iio_channel_attr_write(channel->handle, attribute, text)
                             : iio_device_attr_write(device->handle, attribute, text);
    return result < 0 ? (int)result : 0;
}

bool bus_channel_has(const struct bus_channel *channel, const char *attribute)
{
    return iio_channel_find_attr(channel->handle, attribute) != NULL;
}

int bus_has_trigger(const struct bus_device *device)
{
    const struct iio_device *trigger = NULL;
    int result = iio_device_get_trigger(device->handle, &trigger);
    /* With none attached the attribute is empty, which libiio takes for an I/O error. */
    return result == -ENOENT ? result : result == 0 && trigger;
}

int bus_set_trigger(const struct bus_device *device, const struct bus_device *trigger)
{
    return iio_device_set_trigger(device->handle, trigger->handle);
}

void bus_select(const struct bus_channel *channel)
{
    iio_channel_enable(channel->handle);
}

/*
 * libiio writes to stderr that a sensor has no DMA ("High-speed mode not enabled"), and a line for
 * each channel of one that was unplugged. That would worry a technician, and fill the journal while
 * a sensor is retried. Other threads' messages wait for the stream's lock, so none is lost; which
 * is why this is not done for calls over the network. Returns what unmute() needs.
 */
static int mute(const struct bus_device *device)
{
    CLEANUP(close_auto) int sink = device->remote ? -1 : open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (sink < 0)
        return -1;
    flockfile(stderr);
    int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    if (saved >= 0)
        dup2(sink, STDERR_FILENO);
    else
        funlockfile(stderr);
    return saved;
}

static void unmute(int saved)
{
    if (saved < 0)
        return;
    dup2(saved, STDERR_FILENO);
    close(saved);
    funlockfile(stderr);
}

int bus_start(struct bus_device *device, size_t scans, size_t blocks)
{
    int result = iio_device_set_kernel_buffers_count(device->handle, blocks);
    if (result < 0)
        return result;
    int saved = mute(device);
    device->buffer = iio_device_create_buffer(device->handle, scans, false);
    result = device->buffer ? 0 : -errno;
    unmute(saved);
    return result;
}

void bus_stop(struct bus_device *device)
{
    if (!device->buffer)
        return;
    int saved = mute(device);
    iio_buffer_destroy(TAKE(device->buffer));
    unmute(saved);
}

int bus_refill(const struct bus_device *device)
{
    ssize_t size = iio_buffer_refill(device->buffer);
    if (size < 0)
        return (int)size;
    size_t step = (size_t)iio_buffer_step(device->buffer);
    /* Finding a channel's place costs more than reading a count, so it is done once a refill. */
    for (size_t i = 0; i < device->count; i++) {
        device->channels[i].first = iio_buffer_first(device->buffer, device->channels[i].handle);
        device->channels[i].step = step;
    }
    return (int)((size_t)size / step);
}

void bus_cancel(const struct bus_device *device)
{
    iio_buffer_cancel(device->buffer);
}

int64_t bus_count(const struct bus_channel *channel, size_t scan)
{
    union {
        uint8_t bits8;
        uint16_t bits16;
        uint32_t bits32;
        int64_t bits64;
    } word = {0};
    iio_channel_convert(channel->handle, &word, channel->first + scan * channel->step);
    switch (iio_channel_get_data_format(channel->handle)->length) {
    case 8:
        return channel->is_signed ? (int64_t)(int8_t)word.bits8 : word.bits8;
    case 16:
        return channel->is_signed ? (int64_t)(int16_t)word.bits16 : word.bits16;
    case 32:
        return channel->is_signed ? (int64_t)(int32_t)word.bits32 : word.bits32;
    default:
        return word.bits64;
    }
}

/*
 * The IIO devices of one machine. This is all that breathd asks of libiio, whose API changes with
 * its version 1.0. Every call may block. An int result is negative errno on failure.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define BUS_DEVICES "/sys/bus/iio/devices"

struct bus_channel {
    const char *id; /* voltage0 */
    bool scannable; /* it can go into the buffer; then these two give the range of its counts */
    int bits;
    bool is_signed;
    struct iio_channel *handle;
    const char *first; /* its word in the first scan of the last refill */
    size_t step;       /* from there to the next scan's */
};

struct bus_device {
    const char *id, *name, *label; /* never NULL */
    char address[32];              /* on its own bus, such as 1-0049; empty if that is not known */
    bool remote, is_trigger;
    size_t count;
    struct bus_channel *channels; /* the inputs */
    struct iio_device *handle;
    struct iio_buffer *buffer;
};

/* It owns its devices, their channels and all their texts. */
struct bus {
    size_t count;
    struct bus_device *devices;
    struct iio_context *handle;
};

/* An empty `host` is this machine, which has no devices if its kernel has no IIO. */
MUST_CHECK bool bus_open(struct bus *bus, const char *host, double timeout_s, struct error *error);

/* Stops every buffer. A zeroed bus is allowed. */
void bus_close(struct bus *bus);

/* Attributes of the channel, or with NULL for it, of the device. */
int bus_read_text(const struct bus_device *device, const struct bus_channel *channel,
                  const char *attribute, char *text, size_t size);
int bus_read_number(const struct bus_device *device, const struct bus_channel *channel,
                    const char *attribute, double *number);
int bus_write(const struct bus_device *device, const struct bus_channel *channel,
              const char *attribute, const char *text);
bool bus_channel_has(const struct bus_channel *channel, const char *attribute);

/* 1 if a trigger is attached, 0 if none is, and -ENOENT if the device takes none. */
int bus_has_trigger(const struct bus_device *device);
int bus_set_trigger(const struct bus_device *device, const struct bus_device *trigger);

/* Buffers the selected channels. The kernel keeps `blocks` refills of `scans` scans each. */
void bus_select(const struct bus_channel *channel);
int bus_start(struct bus_device *device, size_t scans, size_t blocks);
void bus_stop(struct bus_device *device);

/* Waits for the next scans, and returns how many. Another thread may cancel that. */
int bus_refill(const struct bus_device *device);
void bus_cancel(const struct bus_device *device);
int64_t bus_count(const struct bus_channel *channel, size_t scan);

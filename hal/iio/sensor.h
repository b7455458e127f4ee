/* IIO channels as a live source. */
#pragma once

#include "base/settings/sensor.h"
#include "base/source.h"

/*
 * Starts reading `count` roles, at most BLOCK_MAX_CHANNELS, which become the block's channels in
 * that order. A block arrives about every `latency_s`: 1 suits a daemon, 0.004 a control loop.
 *
 * It returns at once, and is NULL only if the settings cannot work. The devices are opened on a
 * thread, so one that is missing, busy, unplugged or silent shows as SOURCE_FAILED; close the
 * source and open another to try again. Whenever `fd` is readable, read until SOURCE_AGAIN.
 *
 * ROLE_OXYGEN_FLOW may only be the second of two roles. If it fails, its samples are NAN, the other
 * channel goes on unbroken, and the source itself tries it again.
 */
MUST_CHECK struct source *sensor_open(const struct sensor_settings *settings,
                                      const enum sensor_role *roles, size_t count, double latency_s,
                                      struct error *error);

/*
 * "ads1015 voltage0, buffered at 100 Hz", with the reason if it had to be polled. Only for a source
 * from sensor_open() that has given a block. The source owns the text.
 */
const char *sensor_description(struct source *source);

/*
 * For such a source too: whether it is an ADC on oxygen tubing that is read too slowly to keep a
 * compressor's tones out. One with a buffer and timestamps is read faster and averaged instead.
 */
bool sensor_needs_filter(const struct source *source);

/* For such a source too: why the oxygen flow gives no samples. NULL if it does, or is not read. */
const char *sensor_flow_failure(const struct source *source);

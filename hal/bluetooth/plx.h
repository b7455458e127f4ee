/* The frames of Bluetooth's standard Pulse Oximeter Service (PLX). */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/cleanup.h"
#include "hal/bluetooth/frame.h"

#define PLX_SERVICE "00001822-0000-1000-8000-00805f9b34fb"
#define PLX_SPOT_CHECK "00002a5e-0000-1000-8000-00805f9b34fb"
#define PLX_CONTINUOUS "00002a5f-0000-1000-8000-00805f9b34fb"

/* Each is false, with all values unknown, for a frame that is shorter than its flags say. */
MUST_CHECK bool plx_read_continuous(const uint8_t *bytes, size_t size,
                                    struct oximeter_frame *frame);
MUST_CHECK bool plx_read_spot_check(const uint8_t *bytes, size_t size,
                                    struct oximeter_frame *frame);

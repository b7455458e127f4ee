/* The protocol of Wellue's O2Ring, Checkme O2 and SleepU, which speak only when they are asked. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/cleanup.h"
#include "hal/bluetooth/frame.h"

#define O2RING_SERVICE "14839ac4-7d7e-415c-9a42-167340cf2339"
#define O2RING_REQUESTS "8b00ace7-eb0b-49b0-bbe9-9aee0a26e1a3"
#define O2RING_ANSWERS "0734594a-a8e7-4b1a-a6b1-cd5243059a57"

/* The O2Ring S has another protocol, which is not supported. */
#define O2RING_S_SERVICE "e8fb0001-a14b-98f9-831b-4e2941d01248"

/* Asks for the present readings. */
extern const uint8_t O2RING_REQUEST[8];

/* Gathers an answer from its notifications. Zero it before each request. */
struct o2ring_answer {
    uint8_t bytes[128];
    size_t size;
};

/* True if these bytes complete a sound answer. One that is damaged or a refusal is dropped. */
MUST_CHECK bool o2ring_read(struct o2ring_answer *answer, const uint8_t *bytes, size_t size,
                            struct oximeter_frame *frame);

#include "hal/bluetooth/o2ring.h"

#include <string.h>

/* The start, the command and its complement, a block and a length of 0, and the CRC. */
const uint8_t O2RING_REQUEST[8] = {0xAA, 0x17, 0xE8, 0, 0, 0, 0, 0x1B};

/* The start, the status 0 and its complement. A block and the payload's length follow. */
static const uint8_t GOOD_START[] = {0x55, 0x00, 0xFF};

enum {
    LENGTH_AT = 5,
    HEADER_SIZE = 7,
    CRC_POLYNOMIAL = 0x07,
    NONE = 0xFF, /* in any field of the payload; so is 0 */
};

/* Places in the payload. */
enum {
    SPO2_AT = 0,
    PULSE_AT = 1,
    BATTERY_AT = 7,
    CHARGING_AT = 8,
    WORN_AT = 11,
};

static uint8_t crc8(const uint8_t *bytes, size_t size)
{
    unsigned crc = 0;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (crc << 1 ^ (crc & 0x80 ? CRC_POLYNOMIAL : 0)) & 0xFF;
    }
    return (uint8_t)crc;
}

static bool is_set(uint8_t flag)
{
    return flag != 0 && flag != NONE;
}

static struct oximeter_frame frame_of(const uint8_t *payload)
{
    struct oximeter_frame frame = {NAN, NAN, frame_value(payload[BATTERY_AT], 100),
                                   is_set(payload[CHARGING_AT])};
    if (is_set(payload[WORN_AT])) {
        frame.spo2_percent = frame_value(payload[SPO2_AT], 100);
        frame.pulse_bpm = frame_value(payload[PULSE_AT], NONE - 1);
    }
    return frame;
}

bool o2ring_read(struct o2ring_answer *answer, const uint8_t *bytes, size_t size,
                 struct oximeter_frame *frame)
{
    const uint8_t *all = answer->bytes;
    *frame = OXIMETER_FRAME_UNKNOWN;
    if (size == 0 || size > sizeof answer->bytes - answer->size) {
        answer->size = 0;
        return false;
    }
    memcpy(answer->bytes + answer->size, bytes, size);
    answer->size += size;
    if (answer->size < HEADER_SIZE)
        return false;
    bool starts_well = memcmp(all, GOOD_START, sizeof GOOD_START) == 0;
    size_t payload_size = all[LENGTH_AT] | (size_t)all[LENGTH_AT + 1] << 8;
    size_t crc_at = HEADER_SIZE + payload_size;
    if (starts_well && answer->size <= crc_at)
        return false;
    answer->size = 0;
    if (!starts_well || payload_size <= WORN_AT || crc8(all, crc_at) != all[crc_at])
        return false;
    *frame = frame_of(all + HEADER_SIZE);
    return true;
}

#include "hal/bluetooth/plx.h"

enum {
    FIXED_SIZE = 5, /* the flags, SpO2 and pulse */
    OPTIONAL_FIELDS = 5,
    HAS_TIME = 0x01, /* flags of a spot check */
    CLOCK_IS_UNSET = 0x10,
    HIGHEST_PULSE_BPM = 350,   /* over the range of any oximeter */
    LARGEST_MANTISSA = 0x07FD, /* the codes for "no number" follow, and then negative numbers */
};

/* An optional field. It is there if the flag bit with its index is set. */
struct plx_field {
    size_t size;
    uint32_t doubts; /* any of these bits makes the reading unknown */
};

/*
 * An early estimate (bit 6), from storage (9), a demonstration, a test, calibrating, unavailable,
 * questionable or invalid (15). A stored reading says nothing of the patient now.
 */
static const uint32_t MEASUREMENT_DOUBTS = 0xFE40;

/* Every bit of the sensor's status but the first, which is only about its display. */
static const uint32_t SENSOR_DOUBTS = 0xFFFE;

static uint32_t little_endian(const uint8_t *bytes, size_t size)
{
    uint32_t number = 0;
    while (size-- > 0)
        number = number << 8 | bytes[size];
    return number;
}

/* An SFLOAT: a signed power of ten in the top 4 bits, and a mantissa. NAN if it is negative. */
static double sfloat(const uint8_t *bytes)
{
    uint32_t bits = little_endian(bytes, 2);
    uint32_t mantissa = bits & 0x0FFF;
    int power = (int)(bits >> 12);
    if (mantissa > LARGEST_MANTISSA)
        return NAN;
    return power < 8 ? mantissa * pow(10, power) : mantissa / pow(10, 16 - power);
}

static bool read_frame(const struct plx_field fields[OPTIONAL_FIELDS], const uint8_t *bytes,
                       size_t size, struct oximeter_frame *frame)
{
    *frame = OXIMETER_FRAME_UNKNOWN;
    if (size < FIXED_SIZE)
        return false;
    bool is_doubted = false;
    for (size_t i = 0, at = FIXED_SIZE; i < OPTIONAL_FIELDS; i++) {
        if (!(bytes[0] >> i & 1))
            continue;
        if (at + fields[i].size > size)
            return false;
        is_doubted = is_doubted || (little_endian(bytes + at, fields[i].size) & fields[i].doubts);
        at += fields[i].size;
    }
    if (!is_doubted) {
        frame->spo2_percent = frame_value(sfloat(bytes + 1), 100);
        frame->pulse_bpm = frame_value(sfloat(bytes + 3), HIGHEST_PULSE_BPM);
    }
    return true;
}

bool plx_read_continuous(const uint8_t *bytes, size_t size, struct oximeter_frame *frame)
{
    /* A fast pair of values, a slow pair, the two statuses, and the pulse's amplitude. */
    const struct plx_field fields[] = {{4}, {4}, {2, MEASUREMENT_DOUBTS}, {3, SENSOR_DOUBTS}, {2}};
    return read_frame(fields, bytes, size, frame);
}

bool plx_read_spot_check(const uint8_t *bytes, size_t size, struct oximeter_frame *frame)
{
    /* The device's own time, the two statuses, the amplitude, and a flag that has no field. */
    const struct plx_field fields[] = {{7}, {2, MEASUREMENT_DOUBTS}, {3, SENSOR_DOUBTS}, {2}, {0}};
    if (!read_frame(fields, bytes, size, frame))
        return false;
    const uint8_t *time = bytes + FIXED_SIZE;
    if ((bytes[0] & HAS_TIME) && !(bytes[0] & CLOCK_IS_UNSET))
        frame->date = (struct civil_date){(int)little_endian(time, 2), time[2], time[3]};
    return true;
}

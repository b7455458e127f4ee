/* The frames of both kinds of Bluetooth oximeter, and addresses. */
#include "hal/bluetooth/identify.h"
#include "hal/bluetooth/o2ring.h"
#include "hal/bluetooth/plx.h"
#include "tests/support/suite.h"

#define BYTES(...) (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})

static bool is_same(double a, double b)
{
    return isnan(a) ? isnan(b) : a == b;
}

static bool shows(const struct oximeter_frame *frame, double spo2_percent, double pulse_bpm)
{
    return is_same(frame->spo2_percent, spo2_percent) && is_same(frame->pulse_bpm, pulse_bpm);
}

START_TEST(an_sfloat_has_a_power_of_ten_and_codes_for_no_number)
{
    static const struct {
        uint16_t bits;
        double value;
    } cases[] = {{0x0061, 97},  {0xF3CF, 97.5}, {0x100A, 100}, {0xF3E8, 100}, {0x0065, NAN},
                 {0x0000, NAN}, {0x07FF, NAN},  {0x0800, NAN}, {0x07FE, NAN}, {0x0802, NAN},
                 {0x0801, NAN}, {0x0F9F, NAN},  {0xE7FF, NAN}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct oximeter_frame frame;
        ck_assert(plx_read_continuous(BYTES(0, cases[i].bits & 0xFF, cases[i].bits >> 8, 0x2C, 1),
                                      &frame));
        ck_assert_msg(shows(&frame, cases[i].value, 300), "%04x", cases[i].bits);
    }
}
END_TEST

/* The sizes of the optional fields, and which is the measurement's status. The sensor's follows. */
static const struct {
    bool (*read)(const uint8_t *, size_t, struct oximeter_frame *);
    size_t sizes[5];
    int status_field;
} LAYOUTS[] = {{plx_read_continuous, {4, 4, 2, 3, 2}, 2},
               {plx_read_spot_check, {7, 2, 3, 2, 0}, 1}};

/* Every other optional field is all ones, so a status that is read from there is in doubt. */
static size_t make_frame(uint8_t bytes[32], int layout, int flags, uint32_t measurement,
                         uint32_t sensor)
{
    memcpy(bytes, BYTES((uint8_t)flags, 93, 0, 71, 0));
    size_t size = 5;
    for (int field = 0; field < 5; field++) {
        int after_status = field - LAYOUTS[layout].status_field;
        uint64_t value = after_status == 0 ? measurement : after_status == 1 ? sensor : UINT64_MAX;
        for (size_t i = 0; (flags >> field & 1) && i < LAYOUTS[layout].sizes[field]; i++)
            bytes[size++] = (uint8_t)(value >> 8 * i);
    }
    return size;
}

START_TEST(any_optional_fields_may_follow_but_none_may_be_cut)
{
    for (int flags = 0; flags < 32; flags++) {
        uint8_t bytes[32];
        struct oximeter_frame frame;
        size_t size = make_frame(bytes, _i, flags, 0, 0);
        ck_assert(LAYOUTS[_i].read(bytes, size, &frame) && shows(&frame, 93, 71));
        while (size-- > 0)
            ck_assert(!LAYOUTS[_i].read(bytes, size, &frame) && shows(&frame, NAN, NAN));
    }
}
END_TEST

START_TEST(a_reading_that_the_device_doubts_is_unknown)
{
    for (int bit = 0; bit < 16; bit++) {
        uint8_t bytes[32];
        struct oximeter_frame frame;
        bool is_harmless = bit <= 5 || bit == 7 || bit == 8; /* ongoing, validated, qualified */
        ck_assert(LAYOUTS[_i].read(bytes, make_frame(bytes, _i, 31, 1U << bit, 0), &frame));
        ck_assert(is_harmless ? shows(&frame, 93, 71) : shows(&frame, NAN, NAN));
        ck_assert(LAYOUTS[_i].read(bytes, make_frame(bytes, _i, 31, 0, 1U << bit), &frame));
        ck_assert(bit == 0 ? shows(&frame, 93, 71) : shows(&frame, NAN, NAN));
    }
}
END_TEST

/* SpO2 94, pulse 68, battery 77 and worn. Its CRC is from another implementation. */
static const uint8_t ANSWER[] = {0x55, 0, 0xFF, 0,  0, 13, 0,  94, 68, 0,  0,
                                 0,    0, 0,    77, 0, 2,  30, 1,  0,  0xa};

START_TEST(a_rings_answer_may_be_split_anywhere)
{
    for (size_t first = 1; first < sizeof ANSWER; first++) {
        struct o2ring_answer answer = {0};
        struct oximeter_frame frame;
        ck_assert(!o2ring_read(&answer, ANSWER, first, &frame));
        ck_assert(o2ring_read(&answer, ANSWER + first, sizeof ANSWER - first, &frame));
        ck_assert(shows(&frame, 94, 68) && frame.battery_percent == 77 && !frame.is_charging);
    }
}
END_TEST

START_TEST(no_flipped_bit_gives_a_reading)
{
    for (size_t bit = 0; bit < 8 * sizeof ANSWER; bit++) {
        uint8_t bytes[sizeof ANSWER];
        memcpy(bytes, ANSWER, sizeof bytes);
        bytes[bit / 8] ^= 1 << bit % 8;
        struct oximeter_frame frame;
        ck_assert(!o2ring_read(&(struct o2ring_answer){0}, bytes, sizeof bytes, &frame));
    }
}
END_TEST

/* The answer with one byte changed, under whichever CRC fits. False if none does. */
static bool read_changed(size_t at, uint8_t value, struct oximeter_frame *frame)
{
    uint8_t bytes[sizeof ANSWER];
    memcpy(bytes, ANSWER, sizeof bytes);
    bytes[at] = value;
    for (int crc = 0; crc < 256; crc++) {
        bytes[sizeof bytes - 1] = (uint8_t)crc;
        if (o2ring_read(&(struct o2ring_answer){0}, bytes, sizeof bytes, frame))
            return true;
    }
    return false;
}

START_TEST(a_ring_that_is_not_worn_or_refuses_gives_no_reading)
{
    struct oximeter_frame frame;
    for (int none = 0; none <= 0xFF; none += 0xFF) {
        ck_assert(read_changed(7, (uint8_t)none, &frame) && shows(&frame, NAN, 68));
        ck_assert(read_changed(8, (uint8_t)none, &frame) && shows(&frame, 94, NAN));
        ck_assert(read_changed(14, (uint8_t)none, &frame) && isnan(frame.battery_percent));
        ck_assert(read_changed(18, (uint8_t)none, &frame) && shows(&frame, NAN, NAN));
    }
    ck_assert(read_changed(15, 1, &frame) && frame.is_charging);
    ck_assert(!read_changed(1, 1, &frame));
}
END_TEST

START_TEST(an_address_is_taken_in_any_case_and_nothing_else_is)
{
    char address[BLUETOOTH_ADDRESS_SIZE];
    struct error error;
    ck_assert(bluetooth_parse_address("c4-7f-51-02-9a-3E", address, &error));
    ck_assert_str_eq(address, "C4:7F:51:02:9A:3E");
    const char *const wrong[] = {"", "C4:7F:51:02:9A", "C4:7F:51:02:9A:3E:00", "C4:7F:51:02:9A:3G",
                                 "C4:7F:51:02:9A/3E"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        ck_assert(!bluetooth_parse_address(wrong[i], address, &error));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_sfloat_has_a_power_of_ten_and_codes_for_no_number);
    tcase_add_loop_test(tests, any_optional_fields_may_follow_but_none_may_be_cut, 0,
                        COUNT_OF(LAYOUTS));
    tcase_add_loop_test(tests, a_reading_that_the_device_doubts_is_unknown, 0, COUNT_OF(LAYOUTS));
    tcase_add_test(tests, a_rings_answer_may_be_split_anywhere);
    tcase_add_test(tests, no_flipped_bit_gives_a_reading);
    tcase_add_test(tests, a_ring_that_is_not_worn_or_refuses_gives_no_reading);
    tcase_add_test(tests, an_address_is_taken_in_any_case_and_nothing_else_is);
}

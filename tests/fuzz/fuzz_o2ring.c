/* Any bytes as an O2Ring's notifications. Each is a byte with its length, and then that many. */
#include <assert.h>

#include "hal/bluetooth/o2ring.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static bool is_unknown_or_up_to(double value, double highest)
{
    return isnan(value) || (value > 0 && value <= highest);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct o2ring_answer answer = {0};
    for (size_t at = 0; at < size;) {
        size_t length = bytes[at++];
        length = length < size - at ? length : size - at;
        struct oximeter_frame frame;
        bool is_whole = o2ring_read(&answer, bytes + at, length, &frame);
        assert(answer.size <= (is_whole ? 0 : sizeof answer.bytes));
        assert(is_unknown_or_up_to(frame.spo2_percent, is_whole ? 100 : 0));
        assert(is_unknown_or_up_to(frame.pulse_bpm, is_whole ? 254 : 0));
        assert(is_unknown_or_up_to(frame.battery_percent, is_whole ? 100 : 0));
        at += length;
    }
    return 0;
}

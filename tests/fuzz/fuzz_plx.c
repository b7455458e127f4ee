/* Any bytes as a frame of the standard Pulse Oximeter Service, of both kinds. */
#include <assert.h>

#include "hal/bluetooth/plx.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check(bool is_whole, const struct oximeter_frame *frame)
{
    assert(isnan(frame->spo2_percent) ||
           (is_whole && frame->spo2_percent > 0 && frame->spo2_percent <= 100));
    assert(isnan(frame->pulse_bpm) ||
           (is_whole && frame->pulse_bpm > 0 && frame->pulse_bpm <= 350));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct oximeter_frame frame;
    check(plx_read_continuous(bytes, size, &frame), &frame);
    check(plx_read_spot_check(bytes, size, &frame), &frame);
    return 0;
}

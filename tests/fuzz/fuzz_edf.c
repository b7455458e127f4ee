/* Any bytes that start as EDF or BDF does. */
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0 && (data[0] == '0' || data[0] == 0xFF))
        fuzz_recording(fuzz_file(data, size), NULL);
    return 0;
}

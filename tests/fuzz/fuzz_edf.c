/* Any bytes that start as EDF or BDF does. The rest would be read as CSV, which has its own target.
 */
#include "recording/reader.h"
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct stream start = {.at = (const char *)data, .end = (char *)data + size};
    if (edf_is_at(&start))
        fuzz_recording(fuzz_file(data, size), NULL);
    return 0;
}

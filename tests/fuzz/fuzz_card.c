/* Any bytes as a zipped ResMed card, or as its STR.edf alone. */
#include "recording/resmed/card.h"
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const int32_t today = 20454;
    struct error error;
    struct resmed_card *card =
        resmed_open(fuzz_file(data, size), today, (struct file_listener){check_note}, &error);
    if (!card)
        return 0;
    AUTO(source_close) struct source *source = resmed_source(card);
    check_blocks(source);
    int32_t first_night;
    size_t count;
    const struct resmed_night *nights = resmed_nights(card, &first_night, &count);
    for (size_t i = 0; i < count; i++)
        assert(!(nights[i].used_s < 0 || nights[i].used_s > DAY_S));
    return 0;
}

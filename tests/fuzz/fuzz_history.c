/* Any bytes as a history for breathctl trend. */
#include "recording/history/file.h"
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct slot_settings settings = slot_settings_defaults();
    CLEANUP(history_file_finish) struct history_file file = {0};
    if (!history_file_open(&file, fuzz_file(data, size), &(struct sheet_options){0}, &settings,
                           (struct file_listener){check_note}, &error))
        return 0;
    struct history_slot slot, last = {.patient = SIZE_MAX};
    for (; history_file_next(&file, &slot, &error) == CSV_ROW; last = slot) {
        assert(slot.patient < file.sheet.patients.count && !(slot.span.rate_bpm <= 0));
        assert(slot.patient != last.patient ||
               slot_number(slot.span.id) > slot_number(last.span.id));
    }
    return 0;
}

/* Any bytes as a history for breathctl trend. */
#include "cli/trend/input.h"
#include "tests/fuzz/recording.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct slot_settings settings = slot_settings_defaults();
    CLEANUP(trend_input_finish) struct trend_input input = {0};
    if (!trend_input_open(&input, fuzz_file(data, size), &(struct sheet_options){0}, &settings,
                          false, &error))
        return 0;
    struct history_slot slot, last = {.patient = SIZE_MAX};
    for (; trend_input_next(&input, &slot, &error) == CSV_ROW; last = slot) {
        assert(slot.patient < input.sheet.patients.count && !(slot.rate_bpm <= 0));
        assert(slot.patient != last.patient || slot_number(slot.id) > slot_number(last.id));
    }
    return 0;
}

/* Any bytes as a table, and as a recording with and without a sample rate. */
#include "recording/csv/table.h"
#include "tests/fuzz/recording.h"

static void check_cell(struct csv *csv, size_t column)
{
    struct error error;
    double number;
    struct stamp stamp;
    assert(csv_text(csv, column)[0] || csv_is_unknown(csv, column));
    if (csv_number(csv, column, &number, &error))
        assert(!isinf(number));
    if (csv_timed(csv, column, &stamp, &error))
        assert(isfinite(stamp_time_s(&stamp)) && abs(stamp_local_day(&stamp) - stamp.day) <= 2);
}

static void fuzz_table(const char *path)
{
    struct error error;
    AUTO(csv_close) struct csv *csv = csv_open(path, DATE_ORDER_DETECT, &error);
    while (csv && csv_next(csv, &error) == CSV_ROW)
        for (size_t column = 0; column < csv->layout.width; column++)
            check_cell(csv, column);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    if (size % 4 == 0)
        fuzz_table(path);
    else
        fuzz_recording(path, &(struct recording_options){.sample_rate_hz = size % 4 == 1 ? 25 : 0});
    return 0;
}

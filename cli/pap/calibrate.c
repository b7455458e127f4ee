/* breathctl calibrate venturi: alpha and zero, from a recording against a meter or a syringe. */
#include <math.h>

#include "cli/input.h"
#include "cli/table.h"
#include "dsp/pap/calibration.h"
#include "recording/pap_channels.h"

/* More than noise and a slow drift, and under the drop at 0.2 L/s. */
static const double MOST_STILL_DEVIATION_PA = 3;

struct calibration {
    double still_s;  /* at the start, with no flow */
    double volume_l; /* NAN against a meter */
    bool two_sensors;
    size_t still_count;
    double still_sum_pa, still_square_sum_pa2;
    struct venturi_sums sums;
};

static bool select_channels(struct calibration *calibration, struct input *input,
                            struct error *error)
{
    struct channel_role two[4] = {{"upstream", pap_upstream_labels, .unit = "Pa"},
                                  {"throat", pap_throat_labels, .unit = "Pa"}};
    struct channel_role one[3] = {{"differential", pap_drop_labels, .unit = "Pa"}};
    if (isnan(calibration->volume_l))
        two[2] = one[1] = (struct channel_role){"flow", pap_flow_labels, .unit = "L/s"};
    calibration->two_sensors = recording_has(input->recording, two);
    return input_select(input, calibration->two_sensors ? two : one, error);
}

static double zero_pa(const struct calibration *calibration)
{
    size_t count = calibration->still_count;
    return count ? calibration->still_sum_pa / (double)count : 0;
}

static void add_block(struct calibration *calibration, const struct block *block, double rate_hz)
{
    const float *meter = block->samples[calibration->two_sensors ? 2 : 1];
    for (size_t i = 0; i < block->count; i++) {
        double drop_pa = block->samples[0][i];
        if (calibration->two_sensors)
            drop_pa -= block->samples[1][i];
        if (block->start_s + ((double)i + 0.5) / rate_hz < calibration->still_s) {
            calibration->still_count++;
            calibration->still_sum_pa += drop_pa;
            calibration->still_square_sum_pa2 += drop_pa * drop_pa;
        } else {
            venturi_add(&calibration->sums, drop_pa - zero_pa(calibration),
                        isnan(calibration->volume_l) ? meter[i] : 0);
        }
    }
}

static bool read_all(struct calibration *calibration, struct input *input, struct error *error)
{
    const char *name = recording_info(input->recording)->name;
    struct block block;
    enum source_result result;
    while ((result = input_read(input, &block, error)) == SOURCE_BLOCK) {
        if (block.gap_before && !isnan(calibration->volume_l))
            return FAIL(error, "%s: samples are missing before %.2f s, and with them some volume",
                        name, block.start_s);
        add_block(calibration, &block, input->source->rate_hz);
    }
    return result == SOURCE_END;
}

static bool fit(const struct calibration *calibration, double rate_hz, struct venturi_fit *found,
                struct error *error)
{
    double zero = zero_pa(calibration);
    double limit_pa2 = zero * zero + MOST_STILL_DEVIATION_PA * MOST_STILL_DEVIATION_PA;
    if (calibration->still_square_sum_pa2 > limit_pa2 * (double)calibration->still_count)
        return FAIL(error, "air moves in the first %g s; begin with no flow, or shorten --still",
                    calibration->still_s);
    if (isnan(calibration->volume_l))
        return venturi_fit_flow(&calibration->sums, found, error);
    return venturi_fit_volume(&calibration->sums, rate_hz, calibration->volume_l, found, error);
}

static void print_fit(const struct venturi_fit *found, double zero, enum format format)
{
    static const struct column columns[] = {
        {"venturi_alpha", 5, 0}, {"venturi_zero_pa", 2, 0}, {"error_percent", 1, 0}, {0}};
    const double numbers[] = {found->alpha, zero, 100 * found->error_share};
    struct table table;
    if (format == FORMAT_JSON) {
        table = table_into(json_object(), columns);
        table_numbers(&table, numbers, COUNT_OF(numbers));
        print_json(table.object);
    } else if (format == FORMAT_CSV) {
        table_init(&table, format, columns);
        table_numbers(&table, numbers, COUNT_OF(numbers));
        table_finish(&table);
    } else {
        if (!isnan(found->error_share))
            printf("# The meter agrees within %.1f%% RMS.\n", 100 * found->error_share);
        printf("# For the configuration file:\npap:\n  venturi_alpha: %.5f\n"
               "  venturi_zero_pa: %.2f\n",
               found->alpha, zero);
    }
}

static enum status run(int argc, char **argv, struct error *error)
{
    struct calibration calibration = {.still_s = 5, .volume_l = NAN};
    struct input_options input_options = {0};
    int format = FORMAT_TEXT;
    const struct cli_option options[] = {
        FORMAT_OPTION(&format),
        {"volume", "LITRES", "that went through in all, where there is no flow meter",
         .number = &calibration.volume_l, .min = 0.1, .max = 10000},
        {"still", "SECONDS", "with no flow at the start, which give the zero (default: 5)",
         .number = &calibration.still_s, .min = 0, .max = 3600},
        INPUT_OPTIONS(&input_options),
        {0},
    };
    struct operands operands = {.min = 1, .max = 1};
    if (!options_parse(&calibrate_venturi_command, options, argc, argv, &operands, error))
        return STATUS_USAGE;

    CLEANUP(input_finish) struct input input = {0};
    if (!input_open(&input, operands.words[0], &input_options, error) ||
        !select_channels(&calibration, &input, error) || !read_all(&calibration, &input, error))
        return STATUS_FAILED;
    struct venturi_fit found;
    if (!fit(&calibration, input.source->rate_hz, &found, error))
        return status_of(FAIL_AT(error, "%s", recording_info(input.recording)->name));
    print_fit(&found, zero_pa(&calibration), format);
    return STATUS_OK;
}

const struct command calibrate_venturi_command = {
    .name = "calibrate venturi",
    .arguments = "FILE",
    .summary = "Find a Venturi's alpha and zero, by flow meter or known volume",
    .run = run,
};

/*
 * A subcommand's recording: the options that they all share, and reading with a progress bar.
 *
 *     struct input_options input_options = {0};
 *     const struct cli_option options[] = {INPUT_OPTIONS(&input_options), ..., {0}};
 *     ...
 *     CLEANUP(input_finish) struct input input = {0};
 *     if (!input_open(&input, path, &input_options, error) || !input_select(&input, roles, error))
 *         return STATUS_FAILED;
 *     while ((result = input_read(&input, &block, error)) == SOURCE_BLOCK)
 *         ...
 */
#pragma once

#include "cli/options.h"
#include "cli/progress.h"
#include "recording/recording.h"

/* Start with all zero. */
struct input_options {
    struct option_list channels, units;
    const char *time_column, *time_unit;
    double sample_rate_hz;
    int date_order;
};

/* Rows of an option table. `order` points to an int that holds an enum date_order. */
/* clang-format off */
#define DATE_ORDER_OPTION(order) \
    {"date-order", .help = "whether 03/04/2026 is day or month first (default: auto)", \
     .choice = (order), .choices = date_order_names}

#define INPUT_TIME_OPTIONS(options) \
    {"sample-rate", "HZ", "samples per second, for a CSV file with no time column", \
     .number = &(options)->sample_rate_hz, .min = 0.001, .max = RECORDING_MAX_RATE_HZ}, \
    {"time-column", "NAME", "the CSV column that holds the time, by name or number", \
     .text = &(options)->time_column}, \
    {"time-unit", "UNIT", "the unit of that column: s, ms, us, ns, min or h", \
     .text = &(options)->time_unit}, \
    DATE_ORDER_OPTION(&(options)->date_order)

#define INPUT_OPTIONS(options) \
    {"channel", "[ROLE=]LABEL", "the channel to read, by label or number; may be repeated", \
     .list = &(options)->channels}, \
    {"unit", "[ROLE=]UNIT", "its unit, where the file gives none or a wrong one", \
     .list = &(options)->units}, \
    INPUT_TIME_OPTIONS(options)
/* clang-format on */

struct input {
    struct recording *recording; /* for recording_has(), recording_info() and the like */
    struct source *source; /* what was selected; or else a card or a simulator, which it owns */
    struct progress progress;
};

/* `options` must outlive the input. */
MUST_CHECK bool input_open(struct input *input, const char *path,
                           const struct input_options *options, struct error *error);
MUST_CHECK bool input_select(struct input *input, const struct channel_role *roles,
                             struct error *error);

/* Never SOURCE_AGAIN. To print rows while reading, call progress_clear() before each. */
MUST_CHECK enum source_result input_read(struct input *input, struct block *block,
                                         struct error *error);

/* In place of selecting and reading: skims to the end. See recording_skim(). */
MUST_CHECK bool input_scan(struct input *input, struct error *error);

/* Safe on an input that is all zero, and leaves it so. */
void input_finish(struct input *input);

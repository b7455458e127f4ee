/* breathctl oximetry: a night's figures from an oximeter's file. */
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/settings/prescription.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/oximetry/figures.h"
#include "cli/oximetry/view.h"
#include "recording/oximetry_channels.h"
#include "recording/resmed/card.h"
#include "trend/words.h"

struct oximetry_run {
    struct input_options input_options;
    int format;
    const char *plot;
    double duration_s;
    struct oximetry_night night;
    struct oximetry_view view;
};

static bool can_be_read_again(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* How long the file is with its dates read in one order; infinite if they cannot be. */
static double duration_in_order(const char *path, struct input_options options,
                                enum date_order order)
{
    struct error ignored;
    CLEANUP(input_finish) struct input input = {0};
    options.date_order = order;
    if (!input_open(&input, path, &options, &ignored))
        return INFINITY;
    enum source_result result;
    while ((result = recording_skim(input.recording, &ignored)) == SOURCE_BLOCK)
        continue;
    return result == SOURCE_END ? recording_summary(input.recording).duration_s : INFINITY;
}

/*
 * A night has too few dates to show whether 03/04/2026 is day or month first. If it passes
 * midnight, the wrong order makes it a month long. If not, only its date stays unknown.
 */
static bool open_night(struct oximetry_run *work, struct input *input, const char *path,
                       struct error *error)
{
    struct input_options *options = &work->input_options;
    bool is_dated = true;
    if (!input_open(input, path, options, error)) {
        if (options->date_order != DATE_ORDER_DETECT || !can_be_read_again(path))
            return false;
        double day_first_s = duration_in_order(path, *options, DATE_ORDER_DAY_FIRST);
        double month_first_s = duration_in_order(path, *options, DATE_ORDER_MONTH_FIRST);
        is_dated = fabs(day_first_s - month_first_s) > DAY_S;
        options->date_order =
            month_first_s < day_first_s ? DATE_ORDER_MONTH_FIRST : DATE_ORDER_DAY_FIRST;
        if (isinf(fmin(day_first_s, month_first_s)))
            return false;
        if (!is_dated)
            fprintf(stderr, "Note: the date is unknown. %s\n", error->text);
        if (!input_open(input, path, options, error))
            return false;
    }
    work->view.start_s = is_dated ? recording_info(input->recording)->start_s : NAN;
    return true;
}

static bool count_night(struct oximetry_run *work, const char *path, struct error *error)
{
    if (resmed_is_card(path))
        return FAIL(error, "%s: give one file; breathctl pap reads a whole card, with its oximetry",
                    path);
    CLEANUP(input_finish) struct input input = {0};
    if (!open_night(work, &input, path, error))
        return false;
    input.source = oximetry_select_channels(input.recording, error);
    if (!input.source)
        return false;
    work->view.column_s = fmax(1, 1 / input.source->rate_hz);
    struct block block;
    enum source_result result;
    while ((result = input_read(&input, &block, error)) == SOURCE_BLOCK) {
        for (size_t i = 0; i < block.count; i++) {
            struct oximeter_reading reading = oximetry_reading_at(input.source, &block, i);
            oximetry_night_add(&work->night, reading, work->view.target_percent);
            oximetry_view_add(&work->view, reading);
        }
    }
    work->duration_s = recording_summary(input.recording).duration_s;
    return result == SOURCE_END;
}

static void put_row(struct table *row, const struct oximetry_run *work,
                    const struct oximetry_figures *figures)
{
    double start_s = work->view.start_s;
    oximetry_put(row, figures);
    TABLE_NUMBERS(row, work->view.target_percent, figures->under_target_percent,
                  work->duration_s / HOUR_S);
    table_text(row, isnan(start_s) ? NULL : civil_time_text((int64_t)start_s).text);
}

static bool report(const struct oximetry_run *work, struct error *error)
{
    static const struct column columns[] = {
        {"valid_h", 3, 0},
        OXIMETRY_COLUMNS,
        {"target_percent", 1, 0},
        {"under_target_percent", 2, 0},
        {"recorded_h", 3, 0},
        {"start_time", 0, 0},
        {0},
    };
    struct oximetry_figures figures = oximetry_night_figures(&work->night);
    char span[96] = "", title[128] = "";
    WRITE(span, "%.1f h", work->duration_s / HOUR_S);
    if (!isnan(work->view.start_s))
        WRITE(span, " from %.10s %.5s", civil_time_text((int64_t)work->view.start_s).text,
              strchr(civil_time_text((int64_t)work->view.start_s).text, 'T') + 1);
    WRITE(title, "Oximetry: %s", span);

    struct table table;
    if (work->format == FORMAT_JSON) {
        json_t *object = json_object();
        table = table_into(object, columns);
        put_row(&table, work, &figures);
        print_json(object);
    } else if (work->format == FORMAT_CSV) {
        table_init(&table, FORMAT_CSV, columns);
        put_row(&table, work, &figures);
        table_finish(&table);
    } else {
        printf("Recorded        %s\n", span);
        oximetry_print(&figures, work->view.target_percent);
        if (figures.valid_h > 0)
            oximetry_view_print(&work->view);
    }
    if (figures.valid_h <= 0 && work->format != FORMAT_TEXT)
        fputs("Note: the file has no readings of SpO2.\n", stderr);
    return !work->plot || oximetry_view_save(&work->view, title, &figures, work->plot, error);
}

static enum status run(int argc, char **argv, struct error *error)
{
    AUTO(free) struct oximetry_run *work = memory_new(1, sizeof *work);
    work->view.target_percent = DEFAULT_SPO2_TARGET_PERCENT;
    const struct cli_option options[] = {
        FORMAT_OPTION(&work->format),
        {"target", "PERCENT", "the bottom of the patient's target range (default: 88)",
         .number = &work->view.target_percent, .min = MIN_SPO2_TARGET_PERCENT, .max = 100},
        {"plot", "FILE", "also draw the night on one page, as HTML or as .svg",
         .text = &work->plot},
        {"channel", "[ROLE=]LABEL", "the spo2 or the pulse, by label or number; may be repeated",
         .list = &work->input_options.channels},
        INPUT_TIME_OPTIONS(&work->input_options),
        {0},
    };
    struct operands file = {.min = 1, .max = 1};
    if (!options_parse(&oximetry_command, options, argc, argv, &file, error) ||
        !overwrite_check(work->plot, &file, error))
        return STATUS_USAGE;
    return status_of(count_night(work, file.words[0], error) && report(work, error));
}

const struct command oximetry_command = {
    .name = "oximetry",
    .arguments = "FILE",
    .summary = "Give a night's SpO2, dips and pulse from an oximeter's file",
    .run = run,
};

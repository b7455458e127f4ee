/* Finds a CSV recording's time column, its unit and its pace. */
#include "recording/csv/clock.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/units.h"

enum {
    PREVIEW_TICKS = 4096,      /* enough to know the rate to 0.1% through heavy jitter */
    PREVIEW_ROWS = 128 * 1024, /* for times that repeat */
};

/* The finest step that is taken for seconds without being told; spreadsheets' days are finer. */
static const double SECONDS_MIN_STEP = 5e-5;
/* These steps are 5 to 500 Hz as milliseconds, and too slow to show a breath as seconds. */
static const double MILLISECONDS_MIN_STEP = 1.9, MILLISECONDS_MAX_STEP = 210;
/* How far a logger's real rate may be from the nominal one that the user gives. */
static const double RATE_TOLERANCE = 0.05;

static const double usual_units_s[] = {1, 1e-3, 1e-6, 1e-9};

static const char *const time_names[] = {
    "time",         "t",        "timestamp", "ts",   "date time", "elapsed", "elapsed time",
    "time elapsed", "rel time", "epoch",     "unix", "unix time", "uptime",  "zeit",
    "temps",        "tiempo",   "tempo",     "tijd", "tid",       NULL};

static const struct unit *time_unit(const char *text)
{
    const struct unit *unit = unit_find(text);
    return unit && unit->quantity == QUANTITY_TIME ? unit : NULL;
}

/* A header may be the bare unit: "seconds", "millis". */
static const struct unit *column_unit(const struct csv_column *column)
{
    return time_unit(column->unit[0] ? column->unit : column->name);
}

bool csv_names_time(const struct csv_column *column)
{
    return label_best_fit(column->name, time_names) == LABEL_IS_NAME ||
           (time_unit(column->name) && strlen(column->name) > 1 &&
            strcasecmp(column->name, "min") != 0);
}

/* The clock readings of the first rows, up to an unreadable one, without those that go back. */
struct preview {
    double *readings;
    size_t count, ticks, falls;
    bool failed;
    struct error error;
};

static void preview_finish(struct preview *preview)
{
    free(preview->readings);
}

static void preview_column(struct preview *preview, struct csv_clock *clock, struct csv *csv)
{
    csv_rewind(csv, true);
    size_t most = (size_t)fmin(PREVIEW_ROWS, (double)stream_available(csv->stream));
    *preview = (struct preview){.readings = memory_resize(NULL, most, sizeof(double))};
    double wrapped = 0;
    while (preview->count < most && preview->ticks < PREVIEW_TICKS) {
        double reading;
        enum csv_result result = csv_next_sample(csv, &preview->error);
        if (result != CSV_ROW || !csv_clock_read(clock, csv, &reading, &preview->error)) {
            preview->failed = result != CSV_END;
            break;
        }
        double last = preview->count ? preview->readings[preview->count - 1] : -INFINITY;
        if (clock->numeric && reading + wrapped < last)
            wrapped += csv_clock_wrap(last - wrapped, reading);
        reading += wrapped;
        if (reading < last && preview->falls++ == 0)
            error_set(&preview->error, "%s: line %" PRIu64 ": the time runs backwards",
                      csv->stream->name, csv->row.line);
        preview->ticks += reading > last;
        if (reading >= last && fabs(reading) < 1e30)
            preview->readings[preview->count++] = reading;
    }
    clock->wall = (struct wall_clock){0};
    csv_rewind(csv, false);
}

/* The usual unit in which this period is that of the given rate, or 0. */
static double unit_for_rate(double period, double rate_hz)
{
    for (size_t i = 0; i < COUNT_OF(usual_units_s); i++)
        if (fabs(period * usual_units_s[i] * rate_hz - 1) < RATE_TOLERANCE)
            return usual_units_s[i];
    return 0;
}

/* Whether a column of numbers that is not named as the time behaves as a clock does. */
static bool runs_as_clock(struct csv *csv, size_t column, double rate_hz)
{
    struct csv_clock clock = {.column = (int)column, .numeric = true};
    CLEANUP(preview_finish) struct preview preview;
    struct spacing spacing;
    preview_column(&preview, &clock, csv);
    if (preview.falls > preview.ticks / 100 ||
        !spacing_measure(&spacing, preview.readings, preview.count))
        return false;
    const struct csv_column *about = &csv->layout.columns[column];
    bool counts = spacing.period == 1 && !column_unit(about); /* a row number needs the rate */
    if (rate_hz > 0)
        return unit_for_rate(spacing.period, rate_hz) > 0 || (counts && !about->named);
    return !counts;
}

static int find_kind(const struct csv_layout *layout, enum column_kind kind)
{
    for (size_t c = 0; c < layout->width; c++)
        if (layout->columns[c].kind == kind)
            return (int)c;
    return -1;
}

static int detect_column(struct csv *csv, double rate_hz)
{
    const struct csv_layout *layout = &csv->layout;
    int as_text = find_kind(layout, COLUMN_TIME);
    /* Beside a time of day, a column such as "ms" may be only the part of the second. */
    for (size_t c = 0; c < layout->width; c++)
        if (layout->columns[c].kind == COLUMN_NUMBER && csv_names_time(&layout->columns[c]) &&
            (as_text < 0 || runs_as_clock(csv, c, 0)))
            return (int)c;
    if (as_text >= 0)
        return as_text;
    for (size_t c = 0; c < layout->width && layout->width > 1; c++) {
        const struct csv_column *column = &layout->columns[c];
        bool likely = c == 0 || column_unit(column) || label_fit(column->name, "time");
        if (csv_names_time(column) ||
            (likely && column->kind == COLUMN_NUMBER && runs_as_clock(csv, c, rate_hz)))
            return (int)c;
    }
    return rate_hz > 0 || layout->stated_rate_hz > 0 ? -1 : find_kind(layout, COLUMN_DATE);
}

static bool choose_column(struct csv_clock *clock, struct csv *csv,
                          const struct recording_options *options, struct error *error)
{
    const char *wanted = options->time_column;
    if (!wanted) {
        clock->column = detect_column(csv, options->sample_rate_hz);
        return true;
    }
    clock->column = csv_find_given(csv, wanted);
    return clock->column >= 0 || strcasecmp(wanted, "none") == 0 ||
           FAIL(error, "there is no column '%s' for --time-column", wanted);
}

/* From the size of the steps alone. It may leave the unit at 0. */
static void guess_unit(struct csv_clock *clock, double period)
{
    if (isnan(period) || (period >= SECONDS_MIN_STEP && period < 0.9)) {
        clock->unit_s = 1;
    } else if (period >= MILLISECONDS_MIN_STEP && period <= MILLISECONDS_MAX_STEP) {
        clock->unit_s = 1e-3;
        text_copy(clock->assumed, sizeof clock->assumed,
                  "the time is taken as milliseconds (see --time-unit)");
    } else if (period < SECONDS_MIN_STEP) {
        clock->unit_s = DAY_S;
        text_copy(clock->assumed, sizeof clock->assumed,
                  "the time is taken as days, as spreadsheets count it (see --time-unit)");
    }
}

static double start_of(const struct csv_clock *clock)
{
    struct stamp stamp;
    bool is_unix = clock->unit_s == stamp_unix_unit_s(clock->first);
    return stamp_from_number(clock->first, &stamp) && (is_unix || clock->unit_s == DAY_S)
               ? stamp_time_s(&stamp)
               : NAN;
}

/* `period` is NAN if there are too few rows for the unit to matter. */
static bool choose_unit(struct csv_clock *clock, const struct csv_layout *layout, double period,
                        const struct recording_options *options, struct error *error)
{
    const struct csv_column *column = &layout->columns[clock->column];
    double rate_hz = options->sample_rate_hz > 0 ? options->sample_rate_hz : layout->stated_rate_hz;
    const struct unit *unit =
        options->time_unit ? time_unit(options->time_unit) : column_unit(column);
    if (options->time_unit && !unit)
        return FAIL(error, "--time-unit takes s, ms, us, ns, min or h, not '%s'",
                    options->time_unit);
    clock->unit_s = unit ? unit->size : unit_for_rate(period, rate_hz);
    if (clock->unit_s == 0 && period == 1 && rate_hz > 0)
        clock->unit_s = 1 / rate_hz; /* it counts the samples */
    if (clock->unit_s == 0)
        clock->unit_s = stamp_unix_unit_s(clock->first);
    if (clock->unit_s == 0)
        guess_unit(clock, period);
    if (clock->unit_s == 0)
        return FAIL(error,
                    "the time in '%s' has no unit, and rises by %.4g a row; give --time-unit (s, "
                    "ms or us) or --sample-rate",
                    column->name, period);
    clock->start_s = start_of(clock);
    return true;
}

static struct spacing even_pace(double period_s)
{
    return (struct spacing){.period = period_s, .longest = 1.5 * period_s};
}

static bool check_rate(const struct csv_clock *clock, const char *name, double given_hz,
                       struct error *error)
{
    double rate_hz = 1 / clock->spacing.period;
    if (!(rate_hz <= RECORDING_MAX_RATE_HZ * (1 + 1e-9)))
        return FAIL(error, "'%s' gives %.4g samples a second, and the limit is %d; see --time-unit",
                    name, rate_hz, RECORDING_MAX_RATE_HZ);
    if (given_hz > 0 && fabs(rate_hz / given_hz - 1) > RATE_TOLERANCE)
        return FAIL(error,
                    "'%s' gives %.4g samples a second, not %g; leave out --sample-rate, or add "
                    "--time-column none",
                    name, rate_hz, given_hz);
    return true;
}

static bool measure(struct csv_clock *clock, const struct csv_layout *layout,
                    const struct preview *preview, const struct recording_options *options,
                    struct error *error)
{
    const struct csv_column *column = &layout->columns[clock->column];
    struct spacing spacing = {.period = NAN};
    bool paced = spacing_measure(&spacing, preview->readings, preview->count);
    if (!paced && preview->count > 1)
        return FAIL(error,
                    "the time in '%s' stands still; give --sample-rate and --time-column none",
                    column->name);
    clock->first = preview->count ? preview->readings[0] : NAN;
    if (clock->numeric && !choose_unit(clock, layout, spacing.period, options, error))
        return false;
    if (!paced)
        return true;
    clock->spacing = spacing_in_seconds(spacing, clock->unit_s);
    return check_rate(clock, column->name, options->sample_rate_hz, error);
}

bool csv_clock_init(struct csv_clock *clock, struct csv *csv,
                    const struct recording_options *options, struct error *error)
{
    double rate_hz = options->sample_rate_hz;
    *clock = (struct csv_clock){.date_column = find_kind(&csv->layout, COLUMN_DATE),
                                .unit_s = 1,
                                .start_s = NAN,
                                .spacing = even_pace(rate_hz > 0 ? 1 / rate_hz : NAN)};
    if (!choose_column(clock, csv, options, error))
        return FAIL_AT(error, "%s", csv->stream->name);
    if (clock->column < 0 && rate_hz == 0 && csv->layout.stated_rate_hz > 0) {
        clock->spacing = even_pace(1 / csv->layout.stated_rate_hz);
        snprintf(clock->assumed, sizeof clock->assumed,
                 "the sample rate is taken from line %" PRIu64 " as %.6g Hz (see --sample-rate)",
                 csv->layout.stated_rate_line, csv->layout.stated_rate_hz);
    }
    if (clock->column < 0)
        return true;

    const struct csv_column *column = &csv->layout.columns[clock->column];
    clock->numeric = column->kind < COLUMN_DATE;
    CLEANUP(preview_finish) struct preview preview;
    preview_column(&preview, clock, csv);
    if (column_unit(column) && (preview.falls > 0 || 2 * preview.ticks < preview.count) &&
        csv_find(csv, NAMES("hour", "hours")) >= 0 &&
        csv_find(csv, NAMES("minute", "minutes", "min")) >= 0)
        return FAIL(error,
                    "%s: '%s' is only a part of the time; join the parts in one column, or give "
                    "--sample-rate and --time-column none",
                    csv->stream->name, column->name);
    if (preview.failed || preview.falls > 0) {
        *error = preview.error;
        return false;
    }
    return measure(clock, &csv->layout, &preview, options, error) ||
           FAIL_AT(error, "%s", csv->stream->name);
}

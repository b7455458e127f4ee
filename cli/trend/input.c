#include "cli/trend/input.h"

#include <math.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "recording/stamp.h"

/* Nobody keeps up a rate under the first: it is what some devices write when they have none. */
static const double LEAST_RATE_BPM = 2;
static const double MOST_RATE_BPM = 200;

/* 1971 to 2199. Outside it, a number is some other count than Unix seconds. */
static const double EARLIEST_S = 31536000;
static const double LATEST_S = 7258118400;

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static bool find_columns(struct trend_input *input, struct error *error)
{
    const struct csv *csv = input->csv;
    size_t count = csv_columns(csv);
    if (csv_has_header(csv)) {
        input->date_column = csv_find(csv, NAMES("date", "day"));
        input->slot_column = csv_find(csv, NAMES("slot"));
        input->time_column = csv_find(csv, NAMES("time", "timestamp", "datetime"));
        input->rate_column =
            csv_find(csv, NAMES("rate_bpm", "rate", "breathing_rate", "respiratory_rate"));
    } else {
        input->date_column = count == 2 || count == 3 ? 0 : -1;
        input->slot_column = count == 3 ? 1 : -1;
        input->time_column = -1;
        input->rate_column = (int)count - 1;
    }
    if (input->rate_column < 0 || (input->date_column < 0 && input->time_column < 0))
        return FAIL(error,
                    "%s: no %s column; a history has the columns date, slot (optional) and "
                    "rate_bpm, or time and rate_bpm",
                    input->name, input->rate_column < 0 ? "rate_bpm" : "date or time");
    if (input->date_column >= 0 && input->slot_column >= 0)
        input->layout = LAYOUT_SLOTS;
    else
        input->layout = input->time_column >= 0 ? LAYOUT_PHASES : LAYOUT_DAYS;
    return true;
}

bool trend_input_open(struct trend_input *input, const char *path,
                      const struct slot_settings *settings, enum date_order date_order,
                      struct error *error)
{
    *input = (struct trend_input){
        .name = strcmp(path, "-") == 0 ? "standard input" : path,
        .settings = *settings,
        .csv = csv_open(path, date_order, error),
        .rows = memory_new(TREND_INPUT_ROWS, sizeof *input->rows),
        .rates_bpm = memory_new(TREND_INPUT_ROWS, sizeof *input->rates_bpm),
        .given_until = INT32_MIN,
    };
    return input->csv && find_columns(input, error);
}

void trend_input_finish(struct trend_input *input)
{
    progress_clear(&input->progress);
    if (input->csv)
        csv_close(input->csv);
    free(input->rows);
    free(input->rates_bpm);
    *input = (struct trend_input){0};
}

/* Spreadsheets often have the date in one column and the time of day in another. */
static bool is_time_of_day(struct trend_input *input, struct stamp *stamp)
{
    const char *text = csv_text(input->csv, (size_t)input->time_column);
    return stamp_parse(text, strlen(text), stamp) && !stamp->has_date && stamp->has_hours &&
           !stamp->has_offset;
}

static bool read_time(struct trend_input *input, double *time_s, struct error *error)
{
    struct stamp stamp;
    if (input->date_column >= 0 && is_time_of_day(input, &stamp)) {
        int32_t day;
        if (!csv_date(input->csv, (size_t)input->date_column, &day, error))
            return false;
        *time_s = (double)civil_local_time(day, (int)stamp.second_of_day);
        return true;
    }
    size_t column = (size_t)input->time_column;
    double number;
    if (!csv_number(input->csv, column, &number, error) || isnan(number))
        return csv_time(input->csv, column, time_s, error);
    *time_s = number;
    return (number >= EARLIEST_S && number < LATEST_S) ||
           csv_time(input->csv, column, time_s, error) || /* a spreadsheet's count of days */
           CSV_FAIL(input->csv, column, error,
                    "%.15g is not a time in Unix seconds, from 1971 to 2199", number);
}

static bool read_phase_slot(struct trend_input *input, struct slot_id *id, struct error *error)
{
    double time_s;
    if (!read_time(input, &time_s, error))
        return false;
    if (time_s < (double)input->last_slot.start_s || time_s >= (double)input->last_slot.end_s)
        input->last_slot =
            slot_empty(&input->settings, slot_at(&input->settings, (int64_t)floor(time_s)));
    *id = input->last_slot.id;
    return true;
}

static bool read_named_slot(struct trend_input *input, struct slot_id *id, struct error *error)
{
    id->kind = SLOT_NIGHT;
    if (!csv_date(input->csv, (size_t)input->date_column, &id->day, error))
        return false;
    if (input->slot_column < 0)
        return true;
    size_t column = (size_t)input->slot_column;
    if (csv_is_unknown(input->csv, column) && input->rows_read == 0)
        input->layout = LAYOUT_DAYS;
    if (input->layout == LAYOUT_DAYS)
        return csv_is_unknown(input->csv, column) ||
               CSV_FAIL(input->csv, column, error, "name the slot in every row, or in none");
    const char *name = csv_text(input->csv, column);
    int kind = text_choice(name, slot_names);
    if (kind < 0)
        return CSV_FAIL(input->csv, column, error, "'%.40s' is not night, day or evening", name);
    id->kind = kind;
    return true;
}

static bool read_rate(struct trend_input *input, double *rate_bpm, struct error *error)
{
    size_t column = (size_t)input->rate_column;
    if (!csv_number(input->csv, column, rate_bpm, error))
        return false;
    if (*rate_bpm < 0 || *rate_bpm > MOST_RATE_BPM)
        return CSV_FAIL(input->csv, column, error,
                        "%g is not a breathing rate per minute; leave an unknown one empty",
                        *rate_bpm);
    if (*rate_bpm < LEAST_RATE_BPM) {
        input->too_slow++;
        *rate_bpm = NAN;
    }
    return true;
}

/* Some exports name the units in a row under the header, which has no date and no number. */
static bool is_units_row(struct trend_input *input, size_t when_column)
{
    double number;
    struct error ignored;
    return input->rows_read == 0 && csv_is_unknown(input->csv, when_column) &&
           (!csv_number(input->csv, (size_t)input->rate_column, &number, &ignored) ||
            isnan(number));
}

static bool read_row(struct trend_input *input, struct error *error)
{
    struct slot_id id;
    double rate_bpm;
    bool phases = input->layout == LAYOUT_PHASES;
    size_t when_column = (size_t)(phases ? input->time_column : input->date_column);
    if (is_units_row(input, when_column))
        return true;
    if (!(phases ? read_phase_slot(input, &id, error) : read_named_slot(input, &id, error)) ||
        !read_rate(input, &rate_bpm, error))
        return false;
    if (slot_number(id) <= input->given_until)
        return CSV_FAIL(input->csv, when_column, error,
                        "out of order; sort a file of over %d rows, oldest first",
                        TREND_INPUT_ROWS);
    input->rows[input->count++] = (struct trend_row){(int32_t)slot_number(id), (float)rate_bpm};
    input->rows_read++;
    return true;
}

static int compare_rows(const void *left, const void *right)
{
    const struct trend_row *a = left;
    const struct trend_row *b = right;
    return a->slot_number - b->slot_number;
}

static void sort_rows(struct trend_input *input)
{
    for (size_t i = 1; i < input->count; i++) {
        if (compare_rows(&input->rows[i - 1], &input->rows[i]) > 0) {
            qsort(input->rows, input->count, sizeof *input->rows, compare_rows);
            return;
        }
    }
}

static bool refill(struct trend_input *input, struct error *error)
{
    input->count -= input->next;
    memmove(input->rows, input->rows + input->next, input->count * sizeof *input->rows);
    input->next = 0;
    while (input->count < TREND_INPUT_ROWS && !input->ended) {
        enum csv_result result = csv_next(input->csv, error);
        input->ended = result == CSV_END;
        if (result == CSV_FAILED || (result == CSV_ROW && !read_row(input, error)))
            return false;
        if (input->count % 4096 == 0)
            progress_update(&input->progress, input->name, csv_progress(input->csv));
    }
    progress_clear(&input->progress);
    if (input->rows_read == 0)
        return FAIL(error, "%s: there are no rows under the header", input->name);
    if (input->ended && input->too_slow > 0)
        fprintf(stderr, "%s: rates under %g/min are taken as unknown (%zu in all)\n", input->name,
                LEAST_RATE_BPM, input->too_slow);
    sort_rows(input);
    return true;
}

/* Exports that overlap repeat a slot, which is harmless as long as they agree. */
static bool only_rate(const struct trend_input *input, struct slot_id id, size_t count,
                      double *rate_bpm, struct error *error)
{
    *rate_bpm = count > 0 ? input->rates_bpm[0] : NAN;
    for (size_t i = 1; i < count; i++)
        if (input->rates_bpm[i] != *rate_bpm)
            return FAIL(error,
                        "%s: %s has two rates%s, %g and %g; give each patient a file, and "
                        "single phases a column named time",
                        input->name, civil_date_text(id.day).text,
                        input->layout == LAYOUT_SLOTS ? " for one slot" : "", *rate_bpm,
                        input->rates_bpm[i]);
    return true;
}

enum csv_result trend_input_next(struct trend_input *input, struct slot_id *id, double *rate_bpm,
                                 struct error *error)
{
    /* Half is held back, so that rows a little out of order can still find their place. */
    if (!input->ended && input->count - input->next <= TREND_INPUT_ROWS / 2 &&
        !refill(input, error))
        return CSV_FAILED;
    if (input->next == input->count)
        return CSV_END;
    input->given_until = input->rows[input->next].slot_number;
    *id = slot_numbered(input->given_until);
    size_t count = 0;
    for (; input->next < input->count && input->rows[input->next].slot_number == input->given_until;
         input->next++)
        if (!isnan(input->rows[input->next].rate_bpm))
            input->rates_bpm[count++] = input->rows[input->next].rate_bpm;
    if (input->layout != LAYOUT_PHASES)
        return only_rate(input, *id, count, rate_bpm, error) ? CSV_ROW : CSV_FAILED;
    *rate_bpm = slot_rate(&input->settings, input->rates_bpm, count);
    return CSV_ROW;
}

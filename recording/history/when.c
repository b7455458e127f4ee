#include "recording/history/when.h"

#include <inttypes.h>
#include <math.h>

enum {
    /* Swapping day and month moves a date by 27 days or more. Rows are seldom this far apart. */
    NEAR_DAYS = 10,
    /* A file is in order if at most one step in so many goes the other way. */
    STEPS_PER_EXCEPTION = 10,
};

static void count_step(struct date_steps *steps, int32_t day, bool is_first)
{
    steps->forwards += !is_first && day > steps->last_day;
    steps->backwards += !is_first && day < steps->last_day;
    steps->last_day = day;
}

/* A spreadsheet that expects the month first swaps the two wherever it can, and keeps the rest. */
static void follow_order(struct when_reader *reader, int32_t day)
{
    int32_t last_day = reader->unswapped.last_day;
    count_step(&reader->as_written, day, !reader->has_day);
    if (reader->has_day && abs(day - last_day) > NEAR_DAYS) {
        struct civil_date swapped = stamp_swap_day_and_month(civil_date(day));
        if (civil_date_is_valid(swapped) && abs(civil_day(swapped) - last_day) <= NEAR_DAYS) {
            if (!reader->swapped_line) {
                reader->swapped_day = day;
                reader->swapped_line = reader->csv->row.line;
            }
            day = civil_day(swapped);
        }
    }
    count_step(&reader->unswapped, day, !reader->has_day);
    reader->has_day = true;
}

static size_t steps_out_of_order(const struct date_steps *steps)
{
    return steps->forwards < steps->backwards ? steps->forwards : steps->backwards;
}

bool when_check_order(const struct when_reader *reader, struct error *error)
{
    const struct date_steps *unswapped = &reader->unswapped;
    if (steps_out_of_order(unswapped) >= steps_out_of_order(&reader->as_written) ||
        steps_out_of_order(unswapped) * STEPS_PER_EXCEPTION >
            unswapped->forwards + unswapped->backwards)
        return true;
    return FAIL(
        error, "line %" PRIu64 ": %s is out of order, and would fit with its day and month swapped",
        reader->swapped_line, civil_date_text(reader->swapped_day).text);
}

/* A merged cell is saved as a date with empty cells under it. */
static bool read_date(struct when_reader *reader, struct error *error)
{
    size_t column = (size_t)reader->columns->date;
    if (reader->has_day && cell_repeats_above(csv_text(reader->csv, column)))
        return true;
    if (!csv_date(reader->csv, column, &reader->day, error))
        return false;
    follow_order(reader, reader->day);
    return true;
}

static int apply_am_or_pm(const struct when_reader *reader, int second)
{
    if (reader->columns->am_or_pm < 0 || second >= 13 * HOUR_S)
        return second;
    const char *half = csv_text(reader->csv, (size_t)reader->columns->am_or_pm);
    bool afternoon = label_equals(half, "pm");
    return afternoon || label_equals(half, "am") ? second % (DAY_S / 2) + afternoon * DAY_S / 2
                                                 : second;
}

/* Under one merged date, 02:00 after 22:00 is the round of the same night. */
static double time_on_date(struct when_reader *reader, int second)
{
    double time_s = (double)civil_local_time(reader->day, second);
    if (time_s >= reader->last_time_s - DAY_S / 2.0 ||
        !cell_repeats_above(csv_text(reader->csv, (size_t)reader->columns->date)))
        return time_s;
    if (!reader->overnight_line)
        reader->overnight_line = reader->csv->row.line;
    return (double)civil_local_time(reader->day + 1, second);
}

static bool read_time(struct when_reader *reader, double *time_s, struct error *error)
{
    struct csv *csv = reader->csv;
    size_t column = (size_t)reader->columns->time;
    int second;
    if (reader->columns->date >= 0 && stamp_parse_time_of_day(csv_text(csv, column), &second)) {
        if (!read_date(reader, error))
            return false;
        *time_s = time_on_date(reader, apply_am_or_pm(reader, second));
        return true;
    }
    if (!csv_time(csv, column, time_s, error))
        return false;
    reader->day = civil_local_day((int64_t)floor(*time_s), NULL);
    follow_order(reader, reader->day);
    return true;
}

static bool read_timed_slot(struct when_reader *reader, struct error *error)
{
    double time_s;
    if (!read_time(reader, &time_s, error))
        return false;
    reader->last_time_s = time_s;
    /* One reading a night stays one series, on whichever side of midnight it is stamped. */
    if (reader->columns->usual_second >= 0) {
        int second;
        civil_local_day((int64_t)time_s, &second);
        time_s += remainder(reader->columns->usual_second - second, DAY_S);
    }
    if (time_s < (double)reader->last_slot.start_s || time_s >= (double)reader->last_slot.end_s)
        reader->last_slot =
            slot_empty(reader->settings, slot_at(reader->settings, (int64_t)floor(time_s)));
    return true;
}

static bool read_named_slot(struct when_reader *reader, struct day_part *part, struct error *error)
{
    struct csv *csv = reader->csv;
    size_t column = (size_t)reader->columns->slot;
    bool is_unknown = csv_is_unknown(csv, column);
    if (is_unknown && !reader->has_slot)
        reader->columns->layout = LAYOUT_DAYS;
    reader->has_slot = true;
    if (is_unknown != (reader->columns->layout == LAYOUT_DAYS))
        return CSV_FAIL(csv, column, error, "name the slot in every row, or in none");
    const char *name = csv_text(csv, column);
    return is_unknown || day_part_read(name, false, reader->settings, part) ||
           CSV_FAIL(csv, column, error, "'%.40s' is not night, day or evening", name);
}

bool when_read(struct when_reader *reader, int32_t *day, struct day_part *part, struct error *error)
{
    *part = (struct day_part){SLOT_NIGHT, 0};
    if (reader->columns->layout == LAYOUT_PHASES) {
        if (!read_timed_slot(reader, error))
            return false;
        *day = reader->last_slot.id.day;
        part->kind = reader->last_slot.id.kind;
        part->number = (int)fabs(reader->last_time_s - (double)reader->last_slot.start_s);
        return true;
    }
    if (!read_date(reader, error))
        return false;
    *day = reader->day;
    return reader->columns->slot < 0 || read_named_slot(reader, part, error);
}

void when_keep_date(struct when_reader *reader)
{
    struct error ignored;
    if (reader->columns->date >= 0)
        (void)read_date(reader, &ignored);
}

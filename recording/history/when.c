#include "recording/history/when.h"

#include <complex.h>
#include <inttypes.h>
#include <math.h>

#include "recording/history/fit.h"

enum {
    /* Swapping day and month moves a date by 27 days or more. Rows are seldom this far apart. */
    NEAR_DAYS = 10,
    /* A file is in order if at most one step in so many goes the other way. */
    STEPS_PER_EXCEPTION = 10,
    /* A daily reading lies this close to its usual time. One further off is a nap's, or an extra.
     */
    USUAL_WITHIN_S = 4 * HOUR_S,
};

/* The length of the mean of times on the clock's face. A nap in every sixth day leaves 0.7. */
static const double SAME_TIME_OF_DAY = 0.6;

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

/* For a time that has no zone of its own: that in a column's name, or else that in the row. */
static void settle_zone(struct when_reader *reader, struct stamp *stamp, int time, int date)
{
    const struct csv_column *about = reader->csv->layout.columns;
    csv_column_zone(&about[time], stamp);
    if (!label_has_any_word(about[time].name, NAMES("local")))
        csv_column_zone(&about[date], stamp);
    if (reader->columns->zone < 0)
        return;
    /* Beside a zone, some exports give local times and some UTC. Only for UTC do they agree. */
    const char *zone = csv_text(reader->csv, (size_t)reader->columns->zone);
    bool is_utc = label_is_one_of(
        zone, NAMES("utc", "z", "gmt", "etc/utc", "00:00", "utc 00:00", "gmt 00:00"));
    stamp->has_offset |= is_utc;
    reader->has_other_zone |= !is_utc;
}

/* A merged cell is saved as a date with empty cells under it. */
static bool read_date(struct when_reader *reader, struct error *error)
{
    int column = reader->columns->date;
    struct stamp stamp;
    if (reader->has_day && cell_repeats_above(csv_text(reader->csv, (size_t)column)))
        return true;
    if (!csv_dated(reader->csv, (size_t)column, &stamp, error))
        return false;
    /* A zone that the two columns share moves the date only once the time has been added. */
    struct stamp shared = {0};
    if (reader->columns->time >= 0 || stamp.has_time)
        settle_zone(reader, reader->columns->time >= 0 ? &shared : &stamp, column, column);
    reader->day = shared.has_offset ? stamp.day : stamp_local_day(&stamp);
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
static double time_on_date(struct when_reader *reader, struct stamp stamp)
{
    size_t date_column = (size_t)reader->columns->date;
    settle_zone(reader, &stamp, reader->columns->time, reader->columns->date);
    stamp.day = reader->day;
    stamp.second_of_day = apply_am_or_pm(reader, (int)stamp.second_of_day);
    double time_s = stamp_time_s(&stamp);
    if (time_s >= reader->last_time_s - DAY_S / 2.0 ||
        !cell_repeats_above(csv_text(reader->csv, date_column)))
        return time_s;
    if (!reader->overnight_line)
        reader->overnight_line = reader->csv->row.line;
    stamp.day++;
    return stamp_time_s(&stamp);
}

static bool read_time(struct when_reader *reader, double *time_s, struct error *error)
{
    struct csv *csv = reader->csv;
    size_t column = (size_t)reader->columns->time;
    struct stamp stamp;
    if (reader->columns->date >= 0 && stamp_parse_time_of_day(csv_text(csv, column), &stamp)) {
        if (!read_date(reader, error))
            return false;
        *time_s = time_on_date(reader, stamp);
        return true;
    }
    if (!csv_timed(csv, column, &stamp, error))
        return false;
    settle_zone(reader, &stamp, reader->columns->time, reader->columns->time);
    *time_s = stamp_time_s(&stamp);
    reader->day = civil_local_day((int64_t)floor(*time_s), NULL);
    follow_order(reader, reader->day);
    return true;
}

void when_survey(struct when_reader *reader)
{
    struct history_columns columns = *reader->columns;
    columns.time = columns.time < 0 ? columns.date : columns.time;
    struct when_reader trial = {reader->csv, &columns};
    size_t times = 0, close = 0;
    double complex sum = 0;
    struct error ignored;
    csv_rewind(reader->csv, true);
    while (columns.layout != LAYOUT_SLOTS && times < SAMPLE_ROWS &&
           csv_next(reader->csv, &ignored) == CSV_ROW) {
        double time_s;
        int second;
        if (!read_time(&trial, &time_s, &ignored) || time_s == trial.last_time_s)
            continue;
        reader->has_date_twice |= civil_local_day((int64_t)time_s, &second) ==
                                  civil_local_day((int64_t)trial.last_time_s, NULL);
        times++;
        close += fabs(time_s - trial.last_time_s) < DAY_S / 2.0;
        sum += cexp(2 * M_PI * I * second / DAY_S);
        trial.last_time_s = time_s;
    }
    csv_rewind(reader->csv, false);
    /* Dates with times are one series as long as each date has one. */
    if (reader->has_date_twice) {
        columns.layout = LAYOUT_PHASES;
        *reader->columns = columns;
    }
    reader->is_daily = reader->columns->layout == LAYOUT_PHASES && 3 * close < times &&
                       cabs(sum) > SAME_TIME_OF_DAY * (double)times;
    reader->usual_second = (int)fmod(carg(sum) / (2 * M_PI) * DAY_S + DAY_S, DAY_S);
}

/* One reading a night stays one series, on whichever side of midnight it is stamped. */
static double at_usual_time(struct when_reader *reader, double time_s)
{
    int second;
    civil_local_day((int64_t)time_s, &second);
    double shift_s = remainder(reader->usual_second - second, DAY_S);
    if (fabs(shift_s) > USUAL_WITHIN_S)
        return time_s;
    if (!reader->has_date_twice) /* then the date is the night's, whatever the time beside it */
        reader->last_time_s += reader->usual_second - second - shift_s;
    return reader->last_time_s + shift_s;
}

/* 8:00, 2:00, 7:00 may be a day's counts on a clock of 12 hours, or rows in no order. */
static void follow_clock(struct when_reader *reader, double time_s)
{
    int second;
    civil_local_day((int64_t)time_s, &second);
    double back_s = reader->last_time_s - time_s;
    reader->has_afternoon = second >= 13 * HOUR_S;
    if (!reader->earlier_line && back_s > 0 && second + back_s < 13 * HOUR_S)
        reader->earlier_line = reader->csv->row.line;
}

static bool read_timed_slot(struct when_reader *reader, struct error *error)
{
    double time_s;
    if (!read_time(reader, &time_s, error))
        return false;
    if (!reader->has_afternoon)
        follow_clock(reader, time_s);
    reader->last_time_s = time_s;
    time_s = reader->is_daily ? at_usual_time(reader, time_s) : time_s;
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

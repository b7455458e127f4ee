/* Reads the time cell of a CSV recording's row. */
#include <math.h>

#include "recording/csv/clock.h"

/* Daylight saving moves a clock by half an hour at the least. */
static const double CLOCK_CHANGE_S = 0.49 * HOUR_S;

static double local_offset_s(double time_s)
{
    int second;
    int64_t whole_s = (int64_t)floor(time_s);
    return (double)civil_local_day(whole_s, &second) * DAY_S + second - (double)whole_s;
}

/*
 * Local time follows daylight saving only where the readings jump. So it does not matter whether
 * the logger changed its clock that night.
 */
static void follow_local_time(struct wall_clock *wall, double reading_s)
{
    double step_s = reading_s + wall->shift_s - wall->last_s;
    if (fabs(step_s) < CLOCK_CHANGE_S)
        return;
    double time_s = wall->first_s + reading_s + wall->shift_s;
    double before_s = local_offset_s(wall->first_s + wall->last_s);
    double change_s = local_offset_s(step_s < 0 ? time_s + HOUR_S : time_s) - before_s;
    if (step_s - change_s >= 0)
        wall->shift_s -= change_s;
}

/* A time with no date starts again at midnight, and one with no hours on the hour. */
static void follow_wrap(struct wall_clock *wall, double reading_s, double cycle_s)
{
    if (reading_s + wall->shift_s < wall->last_s - cycle_s / 2)
        wall->shift_s += cycle_s;
}

static bool read_time_of_day(struct csv_clock *clock, struct csv *csv, double *reading,
                             struct error *error)
{
    struct stamp stamp;
    if (!csv_stamp(csv, clock->column, &stamp, error))
        return false;
    if (!stamp.has_date && clock->date_column >= 0) {
        struct stamp date;
        if (!csv_stamp(csv, clock->date_column, &date, error))
            return false;
        stamp.has_date = date.has_date;
        stamp.day = date.day;
        csv_column_zone(&csv->layout.columns[clock->date_column], &stamp);
    }
    struct wall_clock *wall = &clock->wall;
    double midnight_s = (double)stamp.day * DAY_S - stamp.offset_s;
    bool local = stamp.has_date && !stamp.has_offset;
    if (!wall->started) {
        int second = (int)stamp.second_of_day;
        wall->started = true;
        wall->first_s = local ? (double)civil_local_time(stamp.day, second) : midnight_s + second;
        wall->shift_s = wall->first_s - (midnight_s + second);
        clock->start_s = stamp.has_date ? wall->first_s + stamp.second_of_day - second : NAN;
    }
    /* Whole seconds first: a Unix time has no room for all the decimals. */
    double reading_s = midnight_s - wall->first_s + stamp.second_of_day;
    if (local)
        follow_local_time(wall, reading_s);
    else if (!stamp.has_date)
        follow_wrap(wall, reading_s, stamp.has_hours ? DAY_S : HOUR_S);
    *reading = wall->last_s = reading_s + wall->shift_s;
    return true;
}

double csv_clock_wrap(double before, double after)
{
    /* Counters of so many bits; 32 bits of microseconds as seconds; and the time since midnight. */
    static const double cycles[] = {0x1p8,  0x1p16,       0x1p24, 0x1p30,     0x1p31,
                                    0x1p32, 0x1p32 / 1e6, DAY_S,  DAY_S * 1e3};
    /* The step across a wrap is a small part of the cycle. A restart is anywhere in it. */
    const double most_step_share = 1.0 / 128;
    for (size_t i = 0; i < COUNT_OF(cycles); i++) {
        double step = after + cycles[i] - before;
        if (step > 0 && step <= most_step_share * cycles[i] && before < cycles[i])
            return cycles[i];
    }
    return 0;
}

double csv_clock_carry(double before, double after, double longest_step)
{
    /* From 59 to 100 in the seconds, and from 5959 to 10000 in the minutes. */
    double carry = fmod(before, 10000) >= 5959 ? 4040 : 40;
    double step = after - carry - before;
    bool at_minute = floor(fmod(before, 100)) == 59 && fmod(after, 100) < 1;
    return at_minute && before >= 100 && after < 240000 && step > 0 && step <= longest_step ? carry
                                                                                            : 0;
}

bool csv_clock_read(struct csv_clock *clock, struct csv *csv, double *reading, struct error *error)
{
    if (clock->numeric)
        return csv_number(csv, clock->column, reading, error);
    *reading = NAN;
    return csv_is_unknown(csv, clock->column) || read_time_of_day(clock, csv, reading, error);
}

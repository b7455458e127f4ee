/* Dates and times of day as files have them: ISO 8601, and the usual spreadsheet forms. */
#pragma once

#include <stddef.h>

#include "base/civil.h"
#include "base/error.h"

struct stamp {
    bool has_date, has_time, has_offset;
    bool swappable;         /* written like 03/04/2026; `date` has it day first */
    bool has_hours;         /* not so in 59:58.5, which is how Excel shortens a time */
    struct civil_date date; /* as written, and not yet checked */
    int32_t day;            /* the same once stamp_settle_day() has checked it */
    double second_of_day;
    int weekday;  /* 1 for Sunday to 7, or 0 if it has none */
    int offset_s; /* ahead of UTC */
};

/* All of the bytes as a date, a time of day, or both. */
MUST_CHECK bool stamp_parse(const char *bytes, size_t size, struct stamp *stamp);

/* Unix time from 1971, or a spreadsheet's count of days from 1982 to 2064. Its day is settled. */
MUST_CHECK bool stamp_from_number(double number, struct stamp *stamp);

/* The unit, from seconds to nanoseconds, in which the number is a Unix time; or 0. */
double stamp_unix_unit_s(double number);

/* Text known to be a time of day: also "0930", "9.30", or a spreadsheet's share of a day. */
MUST_CHECK bool stamp_parse_time_of_day(const char *text, struct stamp *stamp);

/* Gives a stamp that has no offset the one in its column's label: "timeUTC", "Time, GMT-05:00". */
void stamp_zone_of_label(const char *label, struct stamp *stamp);

/* The only order in which a swappable date exists and has its weekday, or DATE_ORDER_DETECT. */
enum date_order stamp_order(const struct stamp *stamp);

/* The error's text is to follow the quoted date: "is not a date". */
MUST_CHECK bool stamp_settle_day(struct stamp *stamp, enum date_order order, struct error *error);

/* The Unix time of a stamp whose day is settled. Without an offset it is local. */
double stamp_time_s(const struct stamp *stamp);

/* Its day in the local zone, counted as in base/civil.h. */
int32_t stamp_local_day(const struct stamp *stamp);

static inline struct civil_date stamp_swap_day_and_month(struct civil_date date)
{
    return (struct civil_date){date.year, date.day, date.month};
}

/* A year of two digits, by EDF's rule: 85 is 1985, and 84 is 2084. */
static inline int stamp_full_year(int year)
{
    return year + (year >= 85 ? 1900 : 2000);
}

/* Dates and times of day as files have them: ISO 8601, and the usual spreadsheet forms. */
#pragma once

#include <stddef.h>

#include "base/civil.h"
#include "base/error.h"

struct stamp {
    bool has_date, has_time, has_offset;
    bool swappable;         /* written like 03/04/2026; `date` has it day first */
    bool has_hours;         /* not so in 59:58.5, which is how Excel shortens a time */
    struct civil_date date; /* not yet checked */
    double second_of_day;
    int weekday;  /* 1 for Monday to 7, or 0 if it has none */
    int offset_s; /* ahead of UTC */
};

/* All of the bytes as a date, a time of day, or both. */
MUST_CHECK bool stamp_parse(const char *bytes, size_t size, struct stamp *stamp);

/* The only order in which a swappable date exists and has its weekday, or DATE_ORDER_DETECT. */
enum date_order stamp_order(const struct stamp *stamp);

/* The error's text is to follow the quoted date: "is not a date". */
MUST_CHECK bool stamp_day(const struct stamp *stamp, enum date_order order, int32_t *day,
                          struct error *error);

enum {
    STAMP_SERIAL_OF_1970 = 25569 /* spreadsheets count days from 1899-12-30 */
};

/* Whether a number is such a count of days. Between 1982 and 2064 it can hardly be else. */
static inline bool stamp_is_serial(double number)
{
    return number >= 30000 && number <= 60000;
}

/* A year of two digits, by EDF's rule: 85 is 1985, and 84 is 2084. */
static inline int stamp_full_year(int year)
{
    return year + (year >= 85 ? 1900 : 2000);
}

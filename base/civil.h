/*
 * Civil time. An instant is int64_t seconds since 1970 UTC; a date is int32_t days since
 * 1970-01-01. "Local" is the process's time zone. Nothing here reads a clock.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum {
    MINUTE_S = 60,
    HOUR_S = 3600,
    DAY_S = 86400,
};

struct civil_date {
    int year, month, day; /* months and days count from 1 */
};

/* How to read 03/04/2026. Left to detect, it is an error unless another row settles it. */
enum date_order {
    DATE_ORDER_DETECT,
    DATE_ORDER_DAY_FIRST,
    DATE_ORDER_MONTH_FIRST,
};

/* "auto", "dmy", "mdy", NULL */
extern const char *const date_order_names[];

/* Returned by value, for use in place: puts(civil_date_text(day).text) */
struct civil_text {
    char text[40];
};

int32_t civil_day(struct civil_date date);
struct civil_date civil_date(int32_t day);
bool civil_date_is_valid(struct civil_date date);

/* The local date at an instant. `second_of_day`, unless NULL, gets what the wall clock reads. */
int32_t civil_local_day(int64_t time_s, int *second_of_day);

/*
 * The first instant at which the wall clock reads `second_of_day` or later on `day`. So a time that
 * daylight saving repeats is its first pass, and one that it skips is the moment of the jump.
 */
int64_t civil_local_time(int32_t day, int second_of_day);

struct civil_text civil_date_text(int32_t day);    /* 2026-03-29 */
struct civil_text civil_time_text(int64_t time_s); /* 2026-03-29T08:00:00+02:00 */

/* Strictly YYYY-MM-DD. */
MUST_CHECK bool civil_parse_date(const char *text, int32_t *day);

/* As civil_time_text() writes it, with any offset. */
MUST_CHECK bool civil_parse_time(const char *text, int64_t *time_s);

/* Makes a tzdata name such as Europe/Paris the process's zone. An empty one keeps the system's. */
MUST_CHECK bool civil_use_zone(const char *name, struct error *error);
const char *civil_zone_name(void); /* for the system's zone, its abbreviation */
bool civil_zone_exists(const char *name);

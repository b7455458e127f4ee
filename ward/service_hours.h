/* The hours of the week in which nurses are at work, by the wall clock. */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum {
    WEEK_MIN = 7 * 24 * 60
};

/* All zero means that every hour is one. */
struct service_hours {
    uint8_t is_closed[WEEK_MIN / 8]; /* a bit for each minute from Monday 00:00 */
};

/*
 * Reads "Mon-Fri 08:00-18:00, Sat 09:00-13:00". Hours that end before they begin run into the next
 * day. An empty text gives every hour.
 */
MUST_CHECK bool service_hours_parse(const char *text, struct service_hours *hours,
                                    struct error *error);

bool service_hours_include(const struct service_hours *hours, int64_t time_s);

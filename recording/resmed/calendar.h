/* The nights of a ResMed card, without those that a wrong clock has dated. */
#pragma once

#include "recording/resmed/night.h"

/* Start with all zero. Release `nights` with free(). */
struct resmed_calendar {
    int32_t first_night;
    size_t count;
    struct resmed_night *nights;
};

/* NULL for one outside the calendar. */
struct resmed_night *resmed_calendar_night(const struct resmed_calendar *calendar, int32_t night);

/*
 * `dates` are the nights that the card has any use on, at least one; it sorts them. The calendar
 * has a night more, for a session that runs past noon. False if they span too long a time.
 */
MUST_CHECK bool resmed_calendar_init(struct resmed_calendar *calendar, int32_t *dates, size_t count,
                                     int32_t today, struct error *error);

/* Whether a device with a card can have been in use on that date. */
bool resmed_date_is_likely(int32_t night, int32_t today);

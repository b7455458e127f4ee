/* Days in hospital or on holiday. schema/2/concerns.sql says what a pause silences. */
#pragma once

#include "sql/sql.h"
#include "ward/record.h"

/* The ward's own concern about someone who was not back when their pause ended. */
#define PAUSE_NOT_BACK_KIND "not_back"
#define PAUSE_NOT_BACK_TITLE "Not back after a pause"

/* "hospital", "holiday", NULL */
extern const char *const pause_reasons[];

/* "In hospital" or "On holiday" */
const char *pause_title(const struct pause *pause);

/* It takes the place of one that has not ended, and of earlier accounts of the same stay. */
void pauses_set(struct store *db, int64_t person, const struct pause *pause, int64_t now_s);

/* The person is back today. A pause that has not begun is dropped. */
void pauses_end(struct store *db, int64_t person, int64_t now_s);

/* Begins and ends those that are due, and opens a concern for each person who is not back. */
void pauses_advance(struct store *db, int64_t now_s);

/* As if the one that has not ended had never been set. */
void pauses_drop(struct store *db, int64_t person);

/* The last pause, if it ran out and no breathing has been measured since. */
bool pauses_find_overrun(struct store *db, int64_t person, struct pause *pause);

/* Whether the day is left out of adherence. */
bool pauses_cover(struct store *db, int64_t person, int32_t day);

/* The day on which the person came home from hospital, unless a new baseline has followed; or 0. */
int32_t pauses_home_from_hospital(struct store *db, int64_t person);

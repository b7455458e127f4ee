/* Words that several parts of the report share. */
#pragma once

#include "base/text.h"
#include "report/report.h"
#include "trend/words.h"

/* Adds to a char array, as printf() would. */
#define WRITE(array, ...) text_append(array, sizeof(array), __VA_ARGS__)

/* "Night", "Day", "Evening" */
extern const char *const slot_titles[SLOT_KINDS];

extern const char REPORT_CAUTION[];

struct words wording_date(int32_t day);      /* "4 February 2026" */
struct words wording_moment(int64_t time_s); /* "4 February, 08:00" */

/* "00:00 to 08:00" */
struct words wording_slot_hours(const struct slot_settings *slots, enum slot_kind kind);

/* The label, or else the identifier, or else words that say there is neither. */
const char *wording_patient(const struct identity_settings *identity);

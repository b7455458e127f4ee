/* Words that several parts of the report share. */
#pragma once

#include "report/report.h"
#include "trend/patient_status.h"
#include "trend/words.h"

/* "Night", "Day", "Evening" */
extern const char *const slot_titles[SLOT_KINDS];

/* A tone's sign as SVG paths in a box of 30 by 30, since a phone may lack the characters. */
void wording_print_sign(FILE *out, enum tone tone);

extern const char REPORT_CAUTION[];

/* "4 February 2026" */
struct words wording_date(int32_t day);

/* "00:00 to 08:00" */
struct words wording_slot_hours(const struct slot_settings *slots, enum slot_kind kind);

/* The label, or else the identifier, or else words that say there is neither. */
const char *wording_patient(const struct identity_settings *identity);

/* Why an episode was closed without recovery: "the changed rate has lasted, and ..." */
const char *wording_closure(enum episode_outcome outcome);

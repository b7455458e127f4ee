/* What a nurse records in a case, and the short lists to choose from. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum {
    NOTE_MAX_CHARACTERS = 4000,
    NOTE_SIZE = 4 * NOTE_MAX_CHARACTERS + 1,
};

/* Copies a typed note with plain line ends. One that is too long is refused, and never cut. */
MUST_CHECK bool note_read(char note[NOTE_SIZE], const char *typed, struct error *error);

/* The key is stored, and stands in forms and CSV files. A list ends with a NULL key. */
struct choice {
    const char *key, *title;
};

/* The place in the list, or -1. */
int choice_find(const struct choice *choices, const char *key);

/* The key itself if the list lacks it. */
const char *choice_title(const struct choice *choices, const char *key);

enum entry_type {
    ENTRY_REACHED,
    ENTRY_NO_ANSWER,
    ENTRY_NOTE,
    ENTRY_OPENED, /* this and those below are not chosen in the form, and cannot be struck */
    ENTRY_TAKEN,
    ENTRY_HANDED_OVER,
    ENTRY_REVIEW_DUE,
    ENTRY_DISCHARGED,
};

enum outcome_id {
    OUTCOME_ADVICE,
    OUTCOME_RESCUE_MEDICATION,
    OUTCOME_GP,
    OUTCOME_VISIT,
    OUTCOME_ADMITTED,
    OUTCOME_EQUIPMENT,
    OUTCOME_NOTHING_WRONG, /* the audit counts those above as action */
    OUTCOME_OTHER,
    OUTCOME_DISCHARGED, /* only a discharge gives it */
};

extern const struct choice entry_types[], contact_means[], case_outcomes[];

/* In the order of the columns of the table `case_entries`. */
enum contact_number {
    CONTACT_MINUTES,
    CONTACT_SPO2, /* this and those below are read out by the patient */
    CONTACT_PULSE,
    CONTACT_FLOW,
    CONTACT_NUMBERS,
};

struct contact_number_type {
    const char *key, *title, *unit;
    double least, most;
};

extern const struct contact_number_type contact_numbers[CONTACT_NUMBERS];

/* It borrows its texts, which are NULL or empty where there is none. A time is then 0. */
struct case_entry {
    enum entry_type type;
    int64_t time_s;
    const char *who;
    const char *means, *note, *outcome;
    double numbers[CONTACT_NUMBERS]; /* NAN where none was given */
    int64_t next_s;                  /* of a follow-up or a review */
    const char *owner;               /* who is given the case */
    int64_t command;                 /* the serial of the one that was made with it */

    /* The rest is only read. */
    int64_t serial;
    bool is_review; /* `next_s` is that of a review, with no case open until then */
    int64_t struck_s;
    const char *struck_by, *struck_reason;
};

/* With no numbers. */
struct case_entry case_entry_new(enum entry_type type, const char *who, int64_t time_s);

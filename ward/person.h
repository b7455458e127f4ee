/* What a nurse enters about a person, from a form or a spreadsheet. */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum {
    PERSON_LINE_CHARACTERS = 200,
    PERSON_NOTE_CHARACTERS = 1000,
    PERSON_LINE_SIZE = 4 * PERSON_LINE_CHARACTERS + 1,
    PERSON_NOTE_SIZE = 4 * PERSON_NOTE_CHARACTERS + 1,
};

/* In the order of the columns of the table `people`. */
enum person_field {
    PERSON_NAME,
    PERSON_IDENTIFIER,
    PERSON_BIRTH_DATE,
    PERSON_PHONE,
    PERSON_ADDRESS,
    PERSON_CARER,
    PERSON_CARER_PHONE,
    PERSON_GP,
    PERSON_GP_PHONE,
    PERSON_NOTE,
    PERSON_FIELDS,
};

enum field_kind {
    FIELD_LINE,
    FIELD_DATE,
    FIELD_PHONE,
    FIELD_NOTE, /* may have several lines */
};

struct field_type {
    const char *key; /* in a form */
    const char *title;
    enum field_kind kind;
};

extern const struct field_type person_fields[PERSON_FIELDS];

/* What is not known is empty. */
struct person {
    char texts[PERSON_FIELDS][PERSON_NOTE_SIZE];
};

/* Tidies the text and checks it. The error is a sentence about the field. */
MUST_CHECK bool person_set(struct person *person, enum person_field field, const char *typed,
                           int32_t today, struct error *error);

struct person_key {
    char text[PERSON_LINE_SIZE];
};

/* Equal for "943 476 5919" and "943-4765919", and for "ab12" and "AB 12". */
struct person_key identifier_key(const char *identifier);

/* Equal for "Müller, Anna" and "anna muller". */
struct person_key name_key(const char *name);

/* An identifier that is missing disagrees with none. */
bool identifiers_disagree(const char *one, const char *other);

/* What to dial for "+44 (0)20 7946 0018 (daughter)". Empty unless the text starts with a number. */
struct person_key phone_to_dial(const char *phone);

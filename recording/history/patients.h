/* The patients of one file, numbered in the order in which they first appear. */
#pragma once

#include "base/error.h"

enum {
    MAX_PATIENTS = 10000,
    PATIENT_NAME_SIZE = 256,
};

/* Start with all zero. */
struct patient_names {
    struct patient_name {
        const char *key; /* the text with its case folded, which lies behind it */
        size_t number;
        char text[];
    } * *all;
    size_t count;
    void *tree; /* of the same, by their key */
};

/* Letter case does not matter. Accents do, since they tell names apart in many languages. */
bool patient_names_equal(const char *text, const char *other);

/* Adds the name if it is new. False past the limit. */
MUST_CHECK bool patient_names_number(struct patient_names *names, const char *text, size_t *number,
                                     struct error *error);
void patient_names_finish(struct patient_names *names);

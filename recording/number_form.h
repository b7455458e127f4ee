/*
 * A logger prints each number of a column much as it did the last. So a short number that has the
 * same form as that one is checked and converted whole, in one 64-bit word, and not digit by digit.
 */
#pragma once

#include <endian.h>
#include <string.h>

#include "recording/number.h"

enum {
    NUMBER_FORM_REACH = 10, /* the bytes that are read: a sign, a word, and what follows */
};

/* All zero matches nothing. The word is shifted so that the last digit is its highest byte. */
struct number_form {
    size_t length;  /* without the sign */
    char next;      /* the byte that ends the number */
    uint64_t zeros; /* the number with every digit 0 */
    uint64_t
        limits; /* added to a byte's difference from that, sets its top bit if it is too large */
    uint64_t whole; /* covers the digits before the mark */
    double divisor;
};

/* Takes the form of what number_plain() read from `at` to `end`. */
void number_form_learn(struct number_form *form, const char *at, const char *end, char mark);

/* As number_plain(), but NULL for a number of any other form. */
static inline const char *number_form_read(const struct number_form *form, const char *at,
                                           double *number)
{
    bool negative = *at == '-';
    at += negative;
    if (form->length == 0 || at[form->length] != form->next)
        return NULL;
    uint64_t word;
    memcpy(&word, at, sizeof word);
    word = le64toh(word) << 8 * (sizeof word - form->length) ^ form->zeros;
    if ((word | (word + form->limits)) & 0x8080808080808080)
        return NULL;
    word += 0xFF * (word & form->whole); /* moves those digits up over the mark */
    /* Joins the digits into pairs, then fours, then all eight. */
    word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    word = word * (1 + (UINT64_C(10000) << 32)) >> 32;
    static const double signs[] = {1, -1};
    *number = (int32_t)word * signs[negative] / form->divisor;
    return at + form->length;
}

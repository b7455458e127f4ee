/* Numbers as files have them, with either decimal mark. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NUMBER_MAX_DIGITS = 19, /* as many as always fit in 64 bits */
    NUMBER_MAX_SCALE = 27,  /* covers 19 digits of a value as small as 1e-9 */
};

extern const double number_powers_of_ten[NUMBER_MAX_SCALE + 1];

/* Appends the digits at `at` to `whole`, and returns what follows them. */
static inline const char *number_digits(const char *at, uint64_t *whole)
{
    uint64_t sum = *whole;
    for (uint64_t digit; (digit = (uint64_t)(unsigned char)*at - '0') < 10; at++)
        sum = sum * 10 + digit;
    *whole = sum;
    return at;
}

/* Adds an exponent such as "e-05" to `scale`. Returns what follows it, or NULL. */
const char *number_exponent(const char *at, ptrdiff_t *scale);

/*
 * The quick way, for the likes of -12.5 and 1.25e-3. Returns what follows the number, or NULL for
 * anything that needs number_parse(). Reading a recording spends most of its time here.
 */
static inline const char *number_plain(const char *at, char mark, double *number)
{
    static const double signs[] = {1, -1};
    bool negative = *at == '-';
    const char *first = at + negative;
    uint64_t whole = 0;
    at = number_digits(first, &whole);
    ptrdiff_t digits = at - first;
    ptrdiff_t decimals = 0;
    if (*at == mark) {
        first = at + 1;
        at = number_digits(first, &whole);
        decimals = at - first;
    }
    if ((size_t)(digits + decimals - 1) >= NUMBER_MAX_DIGITS)
        return NULL;
    double value = (double)whole * signs[negative];
    if ((*at | 0x20) != 'e') {
        *number = value / number_powers_of_ten[decimals];
        return at;
    }
    ptrdiff_t scale = -decimals;
    at = number_exponent(at, &scale);
    if (at)
        *number =
            scale < 0 ? value / number_powers_of_ten[-scale] : value * number_powers_of_ten[scale];
    return at;
}

enum number_result {
    NUMBER_READ,
    NUMBER_AMBIGUOUS, /* 1,234 where nothing tells what the comma is */
    NUMBER_INVALID,
};

/*
 * All of the bytes as a number, which may be infinite. It may have thousands marks and typographic
 * signs. `mark` is the decimal mark of its neighbours, or 0; it decides the likes of 1,234 only.
 * The bytes must not be followed by a digit, and there must be a NUL somewhere behind them.
 */
enum number_result number_parse(const char *bytes, size_t size, char mark, double *number);
double number_or_nan(const char *bytes, size_t size, char mark);

/* The decimal mark that a number shows beyond doubt, or 0. */
char number_mark(const char *bytes, size_t size);

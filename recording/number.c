#include "recording/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/cleanup.h"

enum {
    NUMBER_SIZE = 128
};

const double number_powers_of_ten[NUMBER_MAX_SCALE + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
    1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22, 1e23, 1e24, 1e25, 1e26, 1e27};

const char *number_exponent(const char *at, ptrdiff_t *scale)
{
    bool negative = at[1] == '-';
    const char *first = at + 1 + (negative || at[1] == '+');
    uint64_t exponent = 0;
    at = number_digits(first, &exponent);
    if (at == first || at - first > 3)
        return NULL;
    *scale += negative ? -(ptrdiff_t)exponent : (ptrdiff_t)exponent;
    return labs(*scale) <= NUMBER_MAX_SCALE ? at : NULL;
}

/* Takes one character. Returns its ASCII twin, which is a space for any mark of thousands alone. */
static char take_character(const char **at, const char *end)
{
    static const struct {
        const char *fancy;
        char plain;
    } twins[] = {{"\u2212", '-'}, {"\u2013", '-'}, {"\x96", '-'},  {"\uFF0D", '-'},
                 {"\uFF0E", '.'}, {"\u00A0", ' '}, {"\xA0", ' '},  {"\u202F", ' '},
                 {"\u2009", ' '}, {"'", ' '},      {"\u2019", ' '}};
    const char *bytes = *at;
    if (end - bytes >= 3 && memcmp(bytes, "\xEF\xBC", 2) == 0 && (bytes[2] & 0xF0) == 0x90) {
        *at += 3; /* a full-width digit */
        return (char)('0' + (bytes[2] & 0x0F));
    }
    for (size_t i = 0; i < COUNT_OF(twins) && !isalnum((unsigned char)*bytes); i++) {
        size_t size = strlen(twins[i].fancy);
        if (size <= (size_t)(end - bytes) && memcmp(bytes, twins[i].fancy, size) == 0) {
            *at += size;
            return twins[i].plain;
        }
    }
    return *(*at)++;
}

static bool to_ascii(const char *bytes, size_t size, char text[NUMBER_SIZE])
{
    size_t length = 0;
    for (const char *end = bytes + size; bytes < end;) {
        char character = take_character(&bytes, end);
        if (length == NUMBER_SIZE - 1 || !character || !strchr("0123456789+-.,eE ", character))
            return false;
        if (length > 0 || character != ' ')
            text[length++] = character;
    }
    while (length > 0 && text[length - 1] == ' ')
        length--;
    text[length] = '\0';
    return length > 0;
}

/* Reads the text with this decimal mark. Any other mark must stand between groups of three. */
static bool read_with_mark(const char *text, char mark, double *number)
{
    static const char digits[] = "0123456789";
    const char *first = text + (*text == '-' || *text == '+');
    const char *at = first + strspn(first, digits);
    if (*at && *at != mark && strchr(",. ", *at)) {
        if (at == first || at - first > 3 || *first == '0')
            return false;
        for (char group = *at; *at == group; at += 4)
            if (strspn(at + 1, digits) != 3)
                return false;
    }
    if (strpbrk(at + (*at == mark), ",. "))
        return false;

    char plain[NUMBER_SIZE];
    size_t length = 0;
    for (; *text; text++)
        if (*text == mark || !strchr(",. ", *text))
            plain[length++] = (char)(*text == mark ? '.' : *text);
    plain[length] = '\0';
    char *end;
    *number = strtod(plain, &end);
    return end > plain && !*end;
}

enum number_result number_parse(const char *bytes, size_t size, char mark, double *number)
{
    if (number_plain(bytes + (size > 1 && bytes[0] == '+' && bytes[1] != '-'),
                     mark == ',' ? ',' : '.', number) == bytes + size)
        return NUMBER_READ;
    char text[NUMBER_SIZE];
    if (!to_ascii(bytes, size, text))
        return NUMBER_INVALID;
    double with_comma = 0;
    bool point_fits = read_with_mark(text, '.', number);
    bool comma_fits = read_with_mark(text, ',', &with_comma);
    if (comma_fits && (!point_fits || mark == ','))
        *number = with_comma;
    if (point_fits && comma_fits && !mark && strchr(text, ','))
        return NUMBER_AMBIGUOUS;
    return point_fits || comma_fits ? NUMBER_READ : NUMBER_INVALID;
}

double number_or_nan(const char *bytes, size_t size, char mark)
{
    double number;
    return number_parse(bytes, size, mark, &number) == NUMBER_READ ? number : NAN;
}

char number_mark(const char *bytes, size_t size)
{
    char text[NUMBER_SIZE];
    double number;
    if (!to_ascii(bytes, size, text))
        return '\0';
    bool point_fits = read_with_mark(text, '.', &number);
    if (point_fits == read_with_mark(text, ',', &number))
        return '\0';
    return point_fits ? '.' : ',';
}

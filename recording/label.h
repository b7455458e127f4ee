/* The names of columns and channels, as people write them: "flow_l_s", "Flow (L/min)". */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    LABEL_SIZE = 96,
    LABEL_UNIT_SIZE = 32,
};

/* A NULL-terminated list, written in place. */
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Returned by value, for use in place. */
struct label_text {
    char text[LABEL_SIZE];
};

struct label {
    char stem[LABEL_SIZE];      /* without the unit */
    char unit[LABEL_UNIT_SIZE]; /* what is in brackets, or a known unit at the end, or "" */
};

enum label_fit {
    LABEL_NO_FIT,
    LABEL_HAS_WORDS, /* "Mask pressure (Pa)" for "pressure" */
    LABEL_IS_NAME,   /* "Pressure (Pa)" for "pressure" */
};

/* Bytes from a file as printable, trimmed UTF-8, cut to fit. */
void label_from_bytes(char *to, size_t room, const char *bytes, size_t size);
struct label_text label_text(const char *bytes, size_t size);

struct label label_split(const char *text);

/* Whether they are the same but for letter case, accents, spaces and punctuation. */
bool label_equals(const char *text, const char *other);

enum label_fit label_fit(const char *text, const char *name);

/* The same two for a list of names, which must be in lower case and without accents. */
bool label_is_one_of(const char *text, const char *const *names);
enum label_fit label_best_fit(const char *text, const char *const *names);

/* The other words of a label, with a space between them: "Rate" for "avgRate" without "avg". */
struct label_text label_without(const char *text, const char *const *words);

bool label_has_any_word(const char *text, const char *const *words);

/* Whether it names a highest, a target, a setting or the like, and not what was measured. */
bool label_is_other_figure(const char *text);

/* The last span of time that it names, as in "Breaths (30 sec)" or "per hour"; or 0. */
double label_period_s(const char *text);

/* The 2 of "x2", "* 2", "2 ×" or "doubled"; or 0. */
double label_factor(const char *text);

/* "RR min" is the least of several, and "RR/min", "RR (1 min)", "per min" and "min-1" are not. */
bool label_says_least(const char *text);

/* Whether the whole text is a unit of breaths or beats a minute: "bpm", "/min", "br/min". */
bool label_is_per_minute(const char *text);

/* Whether the whole text is a unit, be it one that breathd cannot convert. */
bool label_is_unit(const char *text);

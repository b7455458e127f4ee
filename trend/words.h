/* Dates, slots and numbers as both messages and reports word them. */
#pragma once

#include <math.h>

#include "base/text.h"
#include "trend/presence.h"
#include "trend/verdict.h"

/* Adds to a char array, as printf() would. */
#define WRITE(array, ...) text_append(array, sizeof(array), __VA_ARGS__)

/* A short text, returned by value for use in place. */
struct words {
    char text[48];
};

/* Rounds as json_measure() does and printf() does not, so that sentence and data agree. */
static inline double to_tenths(double value)
{
    return round(value * 10) / 10;
}

/* "14 December" */
struct words words_for_day(int32_t day);

/* "night-time", "daytime" or "evening" */
const char *words_for_slot(enum slot_kind kind);

/* "14 December, 08:00" */
struct words words_for_moment(int64_t time_s);

/* "on 14 December", or "between 12 December and 14 December". The first may be NAN. */
struct words words_for_bounds(double not_before_s, double not_after_s);

/* What goes before a baseline's rate: "the usual", unless it is only provisional or borrowed. */
const char *words_for_baseline(const struct verdict *verdict);

/* A headline without its capital letter. */
struct words words_in_sentence(const char *headline);

/* Sentences for when no breathing is seen. */
const char *words_for_machine(enum machine_activity machine);
extern const char WORDS_NO_EMERGENCY[];

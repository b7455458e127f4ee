/* Dates, slots and numbers as both messages and reports word them. */
#pragma once

#include <math.h>

#include "trend/slot.h"

/* A short text, returned by value for use in place. */
struct words {
    char text[32];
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

/* SpO2 and pulse as messages, the status, the report and the ward word them. */
#pragma once

#include "trend/timeline.h"

/* Returned by value, for use in place. It has no full stop. */
struct oximetry_words {
    char text[256];
};

/* "SpO2 91.2% against the usual 94.0%, and pulse 84/min against 72/min" */
struct oximetry_words words_for_vitals(const struct verdict *verdict);

/* The same, and then "and breathing rate 16.1/min against 15.9/min". */
struct oximetry_words words_for_vitals_and_rate(const struct verdict *verdict);

/* "SpO2 93.1% and pulse 72/min over 7.2 h, 6.5 h of it on oxygen; ..."; empty with no reading. */
struct oximetry_words words_for_oximetry(const struct slot *slot);

/* "Night-time readings of 14 December: " and those words. */
struct oximetry_words words_for_dated_oximetry(const struct slot *slot);

/* Of the day that ends with the last reading, the slot with the lowest SpO2. NULL with none. */
const struct slot *oximetry_slot_to_show(const struct timeline *timeline);

/* A prescription as nurses read it. */
#pragma once

#include "base/settings/prescription.h"

struct prescription_words {
    char text[512];
};

/* "12 h", "none" */
struct prescription_words words_for_part(enum prescription_part part, double value);

/* "Use a day: 12 h. SpO2 target: 90%." */
struct prescription_words words_for_change(const struct prescription_change *change);

/* Units of measure, and the ways people spell them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/cleanup.h"

#define PA_PER_CMH2O 98.0665

enum quantity {
    QUANTITY_PRESSURE, /* in Pa */
    QUANTITY_FLOW,     /* in L/s */
    QUANTITY_VOLUME,   /* in L */
    QUANTITY_VOLTAGE,  /* in V */
    QUANTITY_TIME,     /* in s */
};

struct unit {
    const char *name; /* as breathd writes it: "cmH2O", "L/min" */
    enum quantity quantity;
    double size;           /* in the quantity's unit above */
    const char *spellings; /* in lower case, without punctuation, each between spaces */
};

/* Letter case, spaces and punctuation do not matter: "cm H2O", "l_min", "LPM". NULL if unknown. */
const struct unit *unit_find(const char *spelling);

/* What to multiply by. False if either unit is unknown, or they measure different things. */
MUST_CHECK bool unit_factor(const char *from, const char *to, double *factor);

/* "Pa, hPa, kPa, ...", for a message. */
void unit_list(char *to, size_t size, enum quantity quantity);

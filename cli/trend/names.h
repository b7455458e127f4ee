/* What people call the columns of a history, and the parts of a day. */
#pragma once

#include "trend/slot.h"

/* Each of these is 0 for a label that does not fit, and higher for one that fits better. */
int names_fit_patient(const char *label);
int names_fit_date(const char *label);
int names_fit_time(const char *label);
int names_fit_rate(const char *label);

enum {
    FIT_PATIENT_ID = 1,     /* "ID" or "Bed", which may also number the rows */
    FIT_PATIENT_NAME = 2,   /* a name, or one part of it */
    FIT_PATIENT_NUMBER = 4, /* such as a hospital gives */
    FIT_ANY_DATE = 1,       /* the label does not speak against it */
    FIT_DATE = 4,           /* it is just "Date" */
    FIT_VAGUE_RATE = 2,     /* up to this, the label does not say what the rate is of */
};

/* Whether the label says that its column holds something else than the breathing rate. */
bool names_other_measure(const char *label, const char *unit);

/* Whether a cell is empty, as under a merged one, or says "ditto". */
bool names_cell_above(const char *text);

/* A part of the day. Several may fall into one slot, and then each has a number of its own. */
struct day_part {
    enum slot_kind kind;
    int number;
};

/* From a word such as "Morning", or a time of day. With `within`, the word may be one of several.
 */
bool names_day_part(const char *text, bool within, const struct slot_settings *settings,
                    struct day_part *part);

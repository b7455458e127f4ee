/* What every message has, and the small values that its builders share. */
#pragma once

#include <math.h>

#include "base/settings/receiver.h"
#include "base/text.h"
#include "uplink/message.h"
#include "uplink/uuid.h"

struct sentence {
    char text[2048];
};

struct heading {
    const char *type;
    enum topic topic;
    struct uuid id;
    struct sentence sentence;
};

/* A short text, returned by value for use in place. */
struct words {
    char text[32];
};

/* Takes over `data`. */
MUST_CHECK json_t *envelope_wrap(const struct sender *sender, const struct heading *heading,
                                 json_t *data);

/* Adds to the sentence, as printf() would. envelope_wrap() gives it its capital. */
#define SAY(heading, ...) \
    text_append((heading)->sentence.text, sizeof(heading)->sentence.text, __VA_ARGS__)

/* Rounds as json_measure() does and printf() does not, so that sentence and data agree. */
static inline double to_tenths(double value)
{
    return round(value * 10) / 10;
}

/* "14 December" */
struct words words_for_day(int32_t day);

/* "night-time", "daytime" or "evening" */
const char *words_for_slot(enum slot_kind kind);

json_t *json_date(int32_t day);
json_t *json_time(int64_t time_s);

/* Hours a day, or null. */
json_t *json_prescription(const struct sender *sender);

/* What every message has, and the small values that its builders share. */
#pragma once

#include <math.h>

#include "base/settings/receiver.h"
#include "base/text.h"
#include "base/uuid.h"
#include "trend/words.h"
#include "uplink/message.h"

struct sentence {
    char text[2048];
};

struct heading {
    const char *type;
    enum topic topic;
    struct uuid id;
    struct sentence sentence;
};

/* Takes over `data`. */
MUST_CHECK json_t *envelope_wrap(const struct sender *sender, const struct heading *heading,
                                 json_t *data);

/* Adds to the sentence, as printf() would. envelope_wrap() gives it its capital. */
#define SAY(heading, ...) \
    text_append((heading)->sentence.text, sizeof(heading)->sentence.text, __VA_ARGS__)

json_t *json_date(int32_t day);
json_t *json_time(int64_t time_s);

/* Hours a day, or null. */
json_t *json_prescription(const struct sender *sender);

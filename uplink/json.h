/* JSON values as breathd writes them: unknown is null, and text is always valid. */
#pragma once

#include <jansson.h>

#include "base/records.h"

/* A flag for json_dump*(): enough digits for any measure, too few to show binary rounding. */
#define JSON_DIGITS JSON_REAL_PRECISION(14)

/* A new reference to the rounded number, or null unless it is finite. */
json_t *json_measure(double value, int decimals);

/* A new reference to the string, or null for NULL. Bytes that are not UTF-8 become '?'. */
json_t *json_text(const char *text);

/* The number under `key`, or NAN. */
double json_get_number(const json_t *object, const char *key);

/* The string under `key`, which `object` still owns, or "". */
const char *json_get_text(const json_t *object, const char *key);

/* Sets a member, and takes over the reference to `value`. */
static inline void json_put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value);
}

/* A new object with the four values, each null if unknown. */
json_t *json_concentrator(const struct concentrator_reading *reading);

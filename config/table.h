/*
 * The rows of a table of keys. Each table says with IN which struct its fields are in. A GROUP's
 * keys stay in that struct.
 */
#pragma once

#include "config/schema.h"

/* clang-format off */
#define KEY(name, type, field, ...) \
    {name, type, offsetof(IN, field), sizeof(((IN *)0)->field), __VA_ARGS__}
#define TEXT(name, field)              KEY(name, KEY_TEXT, field, .keys = NULL)
#define PATH(name, field)              KEY(name, KEY_PATH, field, .keys = NULL)
#define ZONE(name, field)              KEY(name, KEY_ZONE, field, .keys = NULL)
#define SWITCH(name, field)            KEY(name, KEY_SWITCH, field, .keys = NULL)
#define CLOCK(name, field)             KEY(name, KEY_CLOCK, field, .keys = NULL)
#define INSTANT(name, field)           KEY(name, KEY_INSTANT, field, .keys = NULL)
#define NUMBER(name, field, low, high) KEY(name, KEY_NUMBER, field, .min = (low), .max = (high))
#define WHOLE(name, field, low, high)  KEY(name, KEY_INTEGER, field, .min = (low), .max = (high))
#define CHOICE(name, field, names)     KEY(name, KEY_CHOICE, field, .choices = (names))
#define SECTION(name, field, ...)      KEY(name, KEY_SECTION, field, .keys = __VA_ARGS__)
#define GROUP(name, ...)               {name, KEY_SECTION, .keys = __VA_ARGS__}
#define LIST(name, field, count, most, item) \
    KEY(name, KEY_LIST, field, .count_offset = offsetof(IN, count), .max = (most), .keys = (item))
/* clang-format on */

/* Reads YAML into a struct of settings, by a table of keys. config/table.h writes such tables. */
#pragma once

#include <stddef.h>

#include "base/error.h"

enum key_type {
    KEY_SECTION, /* a struct, described by `keys` */
    KEY_LIST,    /* an array of up to `max` items, each described by keys[0] */
    KEY_SET,     /* a list of `choices`, as an array of bool */
    KEY_TEXT,    /* a char array */
    KEY_PATH,    /* the same; a relative one starts from the config's folder */
    KEY_ZONE,    /* a char array: the name of a time zone */
    KEY_NUMBER,  /* a double from `min` to `max` */
    KEY_INTEGER, /* an int from `min` to `max` */
    KEY_SWITCH,  /* a bool */
    KEY_CHOICE,  /* an int: the place in `choices` */
    KEY_CLOCK,   /* HH:MM, as an int of minutes */
    KEY_INSTANT, /* a date with or without a time of day, in UTC, as a double of Unix time */
};

struct key {
    const char *name; /* NULL ends a table */
    enum key_type type;
    size_t offset, size; /* within the enclosing section's struct */
    double min, max;
    const char *const *choices;
    const struct key *keys;
    size_t count_offset; /* of a list's size_t count */

    /* Both are optional: one runs before the key is read, the other after. */
    void (*begin)(void *settings, void *field, int line);
    bool (*check)(const void *settings, struct error *error);
};

/*
 * Reads a file's bytes, in any usual encoding, over what `settings` holds. `root` is the section
 * that describes it. Relative paths start from the folder of `path`. An error starts with its line.
 */
MUST_CHECK bool schema_read(const struct key *root, void *settings, const char *path,
                            const void *bytes, size_t size, struct error *error);

/* The rest is private to config/. */

/* Sets a field that takes one value, of the file at `path`. The error says what is allowed. */
MUST_CHECK bool schema_set(const char *path, const struct key *key, void *field, const char *text,
                           struct error *error);

/* The key that a mistyped name most likely means, or NULL. */
const struct key *schema_nearest(const struct key *keys, const char *name);

/* The place of `text` in `choices`, or -1 with an error that lists them. */
int schema_choice(const char *const *choices, const char *text, struct error *error);

/* Names are the same in any letter case, and with '-' or ' ' for '_'. */
bool schema_same_name(const char *a, const char *b);

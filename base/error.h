/* Errors for people. A function that can fail takes a struct error last, and fills it when it does.
 */
#pragma once

#include <stdbool.h>

#include "base/cleanup.h"

struct error {
    char text[1024]; /* "place: cause; remedy", on one line, with no full stop */
};

/* Control characters become '?', so that quoted input cannot forge a log line. */
void error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "place: " before the text. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Both set the error and are false: return FAIL(error, "%s: %m", path); */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
#define FAIL_AT(error, ...) (error_prefix(error, __VA_ARGS__), false)

/* For functions that take a format and its arguments, as printf() does. */
#pragma once

#include <stdarg.h>

#include "base/text.h"

/* Fills the char array `to` with as much as fits, made printable. `format` comes before the dots.
 */
#define FORMAT_PRINTABLE(to, format)                  \
    do {                                              \
        va_list arguments;                            \
        va_start(arguments, format);                  \
        vsnprintf(to, sizeof(to), format, arguments); \
        va_end(arguments);                            \
        text_make_printable(to);                      \
    } while (0)

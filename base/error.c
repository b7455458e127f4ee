#include "base/error.h"

#include <stdarg.h>

#include "base/text.h"

void error_set(struct error *error, const char *format, ...)
{
    struct error fresh; /* an argument may be the old text */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    text_make_printable(fresh.text);
    *error = fresh;
}

void error_prefix(struct error *error, const char *format, ...)
{
    struct error place;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place.text, sizeof place.text, format, arguments);
    va_end(arguments);
    error_set(error, "%s: %s", place.text, error->text);
}

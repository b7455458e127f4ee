#include "base/error.h"

#include "base/format.h"

void error_set(struct error *error, const char *format, ...)
{
    struct error fresh; /* an argument may be the old text */
    FORMAT_PRINTABLE(fresh.text, format);
    *error = fresh;
}

void error_prefix(struct error *error, const char *format, ...)
{
    struct error place;
    FORMAT_PRINTABLE(place.text, format);
    error_set(error, "%s: %s", place.text, error->text);
}

#include "ward/log.h"

#include <stdarg.h>

#include "base/text.h"

void ward_log(int priority, const char *event, const char *format, ...)
{
    char text[1200], prefix[8] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_make_printable(text);
    if (getenv("JOURNAL_STREAM"))
        snprintf(prefix, sizeof prefix, "<%d>", priority);
    fprintf(stderr, "%s%s: %s\n", prefix, event, text);
}

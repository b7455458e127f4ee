#include "ward/log.h"

#include "base/format.h"

void ward_log(int priority, const char *event, const char *format, ...)
{
    char text[1200], prefix[8] = "";
    FORMAT_PRINTABLE(text, format);
    if (getenv("JOURNAL_STREAM"))
        snprintf(prefix, sizeof prefix, "<%d>", priority);
    fprintf(stderr, "%s%s: %s\n", prefix, event, text);
}

#include "recording/listener.h"

#include <stdarg.h>

#include "base/text.h"

void listener_note(const struct file_listener *listener, const char *name, const char *format, ...)
{
    struct error note;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note.text, sizeof note.text, format, arguments);
    va_end(arguments);
    text_make_printable(note.text);
    if (name)
        error_prefix(&note, "%s", name);
    listener->note(&note, listener->context);
}

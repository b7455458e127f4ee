#include "base/text.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

static bool continues(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

bool text_copy(char *to, size_t size, const char *from)
{
    size_t length = strnlen(from, size - 1);
    bool whole = from[length] == '\0';
    while (length > 0 && continues(from[length]))
        length--;
    memmove(to, from, length);
    to[length] = '\0';
    return whole;
}

void text_append(char *to, size_t size, const char *format, ...)
{
    size_t used = strlen(to);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(to + used, size - used, format, arguments);
    va_end(arguments);
}

size_t text_character_size(const char *bytes, size_t size)
{
    static const unsigned smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned lead = (unsigned char)bytes[0];
    if (lead < 0x80)
        return 1;
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || length > size)
        return 0;
    unsigned code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!continues(bytes[i]))
            return 0;
        code = code << 6 | ((unsigned char)bytes[i] & 0x3F);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

void text_make_printable(char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        size_t length = text_character_size(text, end - text);
        unsigned char lead = *text;
        bool control =
            lead < ' ' || lead == 0x7F || (lead == 0xC2 && (unsigned char)text[1] < 0xA0);
        if (length == 0 || control)
            *text++ = '?';
        else
            text += length;
    }
}

bool text_to_number(const char *text, double *number)
{
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !isfinite(value))
        return false;
    *number = value;
    return true;
}

int text_choice(const char *text, const char *const *choices)
{
    for (int i = 0; choices[i]; i++)
        if (strcasecmp(text, choices[i]) == 0)
            return i;
    return -1;
}

void text_list_choices(char *to, size_t size, const char *const *choices)
{
    to[0] = '\0';
    for (size_t i = 0; choices[i]; i++)
        text_append(to, size, "%s%s", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
}

void text_print_csv(FILE *out, const char *text)
{
    bool formula = text[0] && strchr("=+-@\t\r", text[0]);
    if (!formula && !strpbrk(text, ",;\t\"\r\n")) {
        fputs(text, out);
        return;
    }
    fputs(formula ? "\"'" : "\"", out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputc('"', out);
}

void text_print_markup(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("&<>\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

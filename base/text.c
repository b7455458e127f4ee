#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>
#include <wchar.h>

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
    if ((unsigned char)*bytes < 0x80)
        return 1;
    int32_t code;
    utf8proc_ssize_t length =
        utf8proc_iterate((const uint8_t *)bytes, (utf8proc_ssize_t)size, &code);
    return length > 0 ? (size_t)length : 0;
}

/* Unicode takes these for letters of their own, but people type the plain ones for them. */
static int32_t without_stroke(int32_t code)
{
    const wchar_t *stroked = L"đħıłøŧ", *found = wcschr(stroked, (wchar_t)code);
    return found ? "dhilot"[found - stroked] : code;
}

void text_fold(char *to, size_t size, const char *from, enum fold fold)
{
    const utf8proc_option_t options = UTF8PROC_CASEFOLD | UTF8PROC_COMPAT | UTF8PROC_DECOMPOSE |
                                      (fold == FOLD_CASE ? 0 : UTF8PROC_STRIPMARK);
    const char *last = to + size - 1;
    while (*from && to < last) {
        if ((unsigned char)*from < 0x80) {
            *to++ = (char)tolower((unsigned char)*from++);
            continue;
        }
        int32_t code, parts[18]; /* the longest decomposition in Unicode */
        utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)from, -1, &code);
        utf8proc_ssize_t count =
            length > 0 ? utf8proc_decompose_char(code, parts, COUNT_OF(parts), options, NULL) : 0;
        from += length > 0 ? length : 1;
        for (utf8proc_ssize_t i = 0; i < count; i++) {
            if (last - to < 4) /* no room for a character of any size */
                last = to;
            else
                to += utf8proc_encode_char(fold == FOLD_CASE ? parts[i] : without_stroke(parts[i]),
                                           (uint8_t *)to);
        }
    }
    *to = '\0';
}

/* The length of the control character that starts the text, or 0. */
static size_t control_size(const char *text)
{
    unsigned char lead = *text;
    if (lead == 0xC2)
        return continues(text[1]) && (unsigned char)text[1] < 0xA0 ? 2 : 0;
    return lead < ' ' || lead == 0x7F;
}

void text_make_printable(char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        size_t length = text_character_size(text, end - text);
        if (length == 0 || control_size(text))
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
    bool quoted = formula || strpbrk(text, ",;\t\"\r\n");
    fputs(formula ? "\"'" : quoted ? "\"" : "", out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        bool is_layout = *text == '\t' || *text == '\n' || strncmp(text, "\r\n", 2) == 0;
        size_t control = is_layout ? 0 : control_size(text);
        fputc(control ? '?' : *text, out);
        text += control > 1;
    }
    fputs(quoted ? "\"" : "", out);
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

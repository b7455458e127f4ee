#include "ward/pages/html.h"

#include <assert.h>
#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "base/civil.h"
#include "base/text.h"
#include "report/wording.h"

static void print_value(FILE *out, const char *conversion, va_list *values)
{
    if (*conversion == 's')
        text_print_markup(out, va_arg(*values, const char *));
    else if (*conversion == 'd')
        fprintf(out, "%d", va_arg(*values, int));
    else if (*conversion == 'l')
        fprintf(out, "%lld", va_arg(*values, long long));
    else if (*conversion == 'z')
        fprintf(out, "%zu", va_arg(*values, size_t));
    else if (*conversion == 'g')
        fprintf(out, "%g", va_arg(*values, double));
    else if (*conversion == '.')
        fprintf(out, "%.*f", conversion[1] - '0', va_arg(*values, double));
    else
        assert(!"a conversion that html() does not know");
}

void html(FILE *out, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    for (const char *at = format; *at; at++) {
        if (*at != '%' || *++at == '%') {
            fputc(*at, out);
        } else {
            print_value(out, at, &values);
            at += strcspn(at, "sdugf");
        }
    }
    va_end(values);
}

void html_parameter(FILE *out, const char *name, const char *value)
{
    if (*value)
        fprintf(out, "&amp;%s=", name);
    for (const unsigned char *at = (const unsigned char *)value; *at; at++)
        fprintf(out, isalnum(*at) || *at == '-' ? "%c" : "%%%02X", *at);
}

void html_sign(FILE *out, enum tone tone)
{
    html(out, "<svg class='sign %s' aria-hidden='true'><use href='#sign-%s'/></svg>",
         tone_names[tone], tone_names[tone]);
}

void html_define_signs(FILE *out)
{
    html(out, "<svg class='definitions' aria-hidden='true'>");
    for (int tone = 0; tone_names[tone]; tone++) {
        html(out, "<symbol id='sign-%s' viewBox='0 0 30 30'>", tone_names[tone]);
        wording_print_sign(out, tone);
        html(out, "</symbol>");
    }
    html(out, "</svg>\n");
}

struct words words_for_span(int64_t span_s)
{
    struct words words = {""};
    if (span_s < 2 * HOUR_S)
        WRITE(words.text, "%d min", (int)(span_s / MINUTE_S));
    else if (span_s < 3 * DAY_S)
        WRITE(words.text, "%d h", (int)((span_s + HOUR_S / 2) / HOUR_S));
    else
        WRITE(words.text, "%d days", (int)((span_s + DAY_S / 2) / DAY_S));
    return words;
}

struct words words_for_age(int64_t time_s, int64_t now_s)
{
    if (now_s - time_s < MINUTE_S)
        return (struct words){"just now"};
    struct words words = words_for_span(now_s - time_s);
    WRITE(words.text, " ago");
    return words;
}

#include "recording/label.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "base/decode.h"
#include "base/text.h"
#include "base/units.h"

/* Bytes beyond ASCII count as letters, so that names in other scripts stay apart. */
static bool in_word(char byte)
{
    return isalnum((unsigned char)byte) || (unsigned char)byte >= 0x80;
}

/* Turns no-break spaces and East Asian full-width forms into ASCII. The text is valid UTF-8. */
static void narrow(char *text)
{
    char *to = text;
    for (const char *at = text; *at;) {
        int32_t code, plain;
        size_t size = (size_t)utf8proc_iterate((const uint8_t *)at, -1, &code);
        int form = utf8proc_get_property(code)->decomp_type;
        if ((form == UTF8PROC_DECOMP_TYPE_WIDE || form == UTF8PROC_DECOMP_TYPE_NOBREAK) &&
            utf8proc_decompose_char(code, &plain, 1, UTF8PROC_COMPAT | UTF8PROC_DECOMPOSE, NULL) ==
                1 &&
            plain < 0x80)
            code = plain;
        to += utf8proc_encode_char(code < ' ' && isspace(code) ? ' ' : code, (uint8_t *)to);
        at += size;
    }
    *to = '\0';
}

static void copy_trimmed(char *to, size_t room, const char *text, size_t size)
{
    while (size > 0 && text[size - 1] == ' ')
        size--;
    for (; size > 0 && *text == ' '; size--)
        text++;
    text_copy(to, size < room ? size + 1 : room, text);
}

void label_from_bytes(char *to, size_t room, const char *bytes, size_t size)
{
    enum {
        LONGEST = 1024 /* more than any caller has room for */
    };
    char text[LONGEST * DECODE_GROWTH + 1];
    text[decode_narrow(bytes, size < LONGEST ? size : LONGEST, text)] = '\0';
    narrow(text);
    text_make_printable(text);
    copy_trimmed(to, room, text, strlen(text));
}

struct label_text label_text(const char *bytes, size_t size)
{
    struct label_text label = {""};
    label_from_bytes(label.text, sizeof label.text, bytes, size);
    return label;
}

static struct label_text folded(const char *text)
{
    struct label_text label = {""};
    text_fold(label.text, sizeof label.text, text, FOLD_CASE_AND_ACCENTS);
    return label;
}

/* Both are folded. Steps over `name` at the start of `text`, and returns what follows, or NULL. */
static const char *skip_name(const char *text, const char *name)
{
    for (; *name; name++) {
        if (!in_word(*name))
            continue;
        while (*text && !in_word(*text))
            text++;
        if (*text++ != *name)
            return NULL;
    }
    return text;
}

bool label_is_one_of(const char *text, const char *const *names)
{
    struct label_text label = folded(text);
    while (*names && !(skip_name(label.text, *names) && skip_name(*names, label.text)))
        names++;
    return *names;
}

bool label_equals(const char *text, const char *other)
{
    return label_is_one_of(text, NAMES(folded(other).text));
}

bool label_is_per_minute(const char *text)
{
    return label_is_one_of(text, NAMES("bpm", "brpm", "rpm", "cpm", "1/min", "b/min", "br/min",
                                       "x/min", "resp/min", "resps/min", "breaths", "breaths/min",
                                       "breaths/minute", "breaths per min", "breaths per minute",
                                       "per min", "per minute")) ||
           (text[0] == '/' && label_is_one_of(text, NAMES("min", "minute")));
}

bool label_is_unit(const char *text)
{
    /* The others are known so that a channel in one is never taken to be in the usual unit. */
    return unit_find(text) || strcmp(text, "%") == 0 ||
           label_is_one_of(text, NAMES("bpm", "1/min", "breaths/min", "hz", "percent", "counts",
                                       "adc", "lsb", "a.u.", "atm", "inhg", "cfm"));
}

static bool starts_word(const char *text, size_t at)
{
    return in_word(text[at]) && (at == 0 || !in_word(text[at - 1]));
}

static bool starts_hump(const char *text, size_t at)
{
    return islower((unsigned char)text[at - 1]) && isupper((unsigned char)text[at]);
}

struct label label_split(const char *text)
{
    struct label label = {"", ""};
    size_t length = strlen(text);
    size_t stem = length;
    if (length > 0 && strchr(")]", text[length - 1])) {
        const char *bracket = strrchr(text, text[length - 1] == ')' ? '(' : '[');
        if (bracket) {
            stem = bracket - text;
            copy_trimmed(label.unit, sizeof label.unit, bracket + 1, length - stem - 2);
        }
    }
    bool is_bare_unit = unit_find(text); /* "milliSec" is not some milli in seconds */
    for (size_t at = 1; stem == length && at < length && !is_bare_unit; at++) {
        if ((starts_word(text, at) || starts_hump(text, at)) && label_is_unit(text + at)) {
            stem = at;
            text_copy(label.unit, sizeof label.unit, text + at);
        }
    }
    copy_trimmed(label.stem, sizeof label.stem, text, stem);
    return label;
}

static bool has_words(const char *text, const char *name)
{
    for (size_t at = 0; text[at]; at++) {
        const char *rest = starts_word(text, at) ? skip_name(text + at, name) : NULL;
        if (rest && !in_word(*rest))
            return true;
    }
    return false;
}

enum label_fit label_best_fit(const char *text, const char *const *names)
{
    struct label label = label_split(text);
    if (label_is_one_of(text, names) || label_is_one_of(label.stem, names))
        return LABEL_IS_NAME;
    struct label_text words = folded(label_is_unit(label.unit) ? label.stem : text);
    while (*names && !has_words(words.text, *names))
        names++;
    return *names ? LABEL_HAS_WORDS : LABEL_NO_FIT;
}

struct label_text label_without(const char *text, const char *const *words)
{
    struct label_text rest = {""};
    for (size_t at = 0, length; text[at]; at += length ? length : 1) {
        for (length = 0; in_word(text[at + length]) && !(length && starts_hump(text, at + length));)
            length++;
        struct label_text word = label_text(text + at, length);
        if (length > 0 && !label_is_one_of(word.text, words))
            text_append(rest.text, sizeof rest.text, "%s%s", *rest.text ? " " : "", word.text);
    }
    return rest;
}

bool label_has_any_word(const char *text, const char *const *words)
{
    return strcmp(label_without(text, words).text, label_without(text, NAMES(NULL)).text) != 0;
}

bool label_is_other_figure(const char *text)
{
    return label_has_any_word(
        text, NAMES("interval", "score", "index", "baseline", "threshold", "target", "limit",
                    "alarm", "set", "setting", "backup", "max", "maximum", "minimum", "highest",
                    "lowest", "high", "low", "upper", "lower", "peak", "sd", "std", "deviation",
                    "variability", "variation", "range", "change", "stdev", "stddev", "dev",
                    "variance", "delta", "percentile", "p5", "p10", "p90", "p95", "95", "samples",
                    "confidence", "status", "quality", "note", "notes", "comment", "comments"));
}

double label_period_s(const char *text)
{
    struct label_text words = label_without(text, NAMES("a", "one", "full"));
    double period_s = 0, count = 0;
    for (char *rest = words.text, *word; (word = strsep(&rest, " "));) {
        if (isdigit((unsigned char)*word))
            count = (double)strtol(word, &word, 10);
        const struct unit *unit = unit_find(word);
        if (unit && unit->quantity == QUANTITY_TIME)
            period_s = count * unit->size;
        if (*word)
            count = strcasecmp(word, "half") == 0 ? 0.5 : strcasecmp(word, "per") == 0;
    }
    return period_s;
}

static size_t times_sign_size(const char *at)
{
    return strncmp(at, "×", strlen("×")) == 0 ? strlen("×") : *at && strchr("xX*", *at);
}

double label_factor(const char *text)
{
    for (const char *at = text; *at; at++) {
        char *end;
        size_t sign = times_sign_size(at);
        long factor = strtol(at + sign, &end, 10);
        if (factor > 0 && (sign > 0 || times_sign_size(end + strspn(end, " ")) > 0))
            return (double)factor;
    }
    return label_has_any_word(text, NAMES("doubled")) ? 2 : 0;
}

bool label_says_least(const char *text)
{
    const char *min = strcasestr(text, "min");
    return min && label_has_any_word(text, NAMES("min")) &&
           label_period_s(label_text(text, (size_t)(min + 3 - text)).text) == 0 &&
           !memchr(text, '/', (size_t)(min - text)) &&
           strncmp(min + 3 + (min[3] == '^'), "-1", 2) != 0;
}

enum label_fit label_fit(const char *text, const char *name)
{
    return label_best_fit(text, NAMES(folded(name).text));
}

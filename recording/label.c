#include "recording/label.h"

#include <ctype.h>
#include <string.h>

#include "base/decode.h"
#include "base/text.h"
#include "base/units.h"

/* Bytes beyond ASCII count as letters, so that names in other scripts stay apart. */
static bool in_word(char byte)
{
    return isalnum((unsigned char)byte) || (unsigned char)byte >= 0x80;
}

/* Turns the no-break space and East Asian full-width forms into ASCII. */
static void narrow(char *text)
{
    char *to = text;
    for (const unsigned char *at = (unsigned char *)text; *at; at++) {
        if (at[0] == 0xC2 && at[1] == 0xA0) {
            *to++ = ' ';
            at += 1;
        } else if (at[0] == 0xEF && (at[1] == 0xBC || (at[1] == 0xBD && at[2] < 0x9F))) {
            *to++ = (char)(at[2] - (at[1] == 0xBC ? 0x60 : 0x20));
            at += 2;
        } else {
            *to++ = (char)(*at < ' ' && isspace(*at) ? ' ' : *at);
        }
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
    text[decode(ENCODING_BYTES, bytes, size < LONGEST ? size : LONGEST, text)] = '\0';
    narrow(text);
    text_make_printable(text);
    copy_trimmed(to, room, text, strlen(text));
}

struct label_text label_text(const char *bytes, size_t size)
{
    struct label_text label;
    label_from_bytes(label.text, sizeof label.text, bytes, size);
    return label;
}

/* Steps over `name` at the start of `text`, and returns what follows, or NULL. */
static const char *skip_name(const char *text, const char *name)
{
    for (; *name; name++) {
        if (!in_word(*name))
            continue;
        while (*text && !in_word(*text))
            text++;
        if (tolower((unsigned char)*text++) != tolower((unsigned char)*name))
            return NULL;
    }
    return text;
}

bool label_equals(const char *text, const char *other)
{
    return skip_name(text, other) && skip_name(other, text);
}

bool label_is_one_of(const char *text, const char *const *names)
{
    while (*names && !label_equals(text, *names))
        names++;
    return *names;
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
    if (label_is_unit(label.unit))
        text = label.stem;
    while (*names && !has_words(text, *names))
        names++;
    return *names ? LABEL_HAS_WORDS : LABEL_NO_FIT;
}

enum label_fit label_fit(const char *text, const char *name)
{
    return label_best_fit(text, NAMES(name));
}

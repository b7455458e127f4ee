#include "ward/pages/search.h"

#include <locale.h>
#include <string.h>
#include <wctype.h>

#include "base/text.h"

enum {
    FIRST_ACCENTED = 0xE0,
    MAX_TEXT_CHARACTERS = 512,
};

/* The plain letter of each character from FIRST_ACCENTED to U+017F; a space where there is none. */
static const char PLAIN_LETTERS[] = "aaaaaa ceeeeiiii nooooo ouuuuy y"
                                    "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiii  jjkk lll"
                                    "lllllllnnnnnn   oooooo  rrrrrrssssssssttttttuuuuuuuuuuuuwwyyy"
                                    "zzzzzzs";
_Static_assert(sizeof PLAIN_LETTERS - 1 == 0x180 - FIRST_ACCENTED, "one for each character");

static wchar_t fold_character(const char *bytes, size_t size)
{
    static locale_t unicode; /* kept for as long as the process lives */
    if (!unicode)
        unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    wint_t code = (unsigned char)bytes[0] & (size == 1 ? 0x7FU : 0x7FU >> size);
    for (size_t i = 1; i < size; i++)
        code = code << 6 | ((unsigned char)bytes[i] & 0x3FU);
    code = unicode ? towlower_l(code, unicode) : towlower(code);
    size_t place = code - FIRST_ACCENTED;
    bool has_plain = place < sizeof PLAIN_LETTERS - 1 && PLAIN_LETTERS[place] != ' ';
    return has_plain ? PLAIN_LETTERS[place] : (wchar_t)code;
}

/* Adds to a terminated text, as much as fits. */
static void append_folded(wchar_t *to, size_t room, const char *text)
{
    size_t length = wcslen(to);
    for (size_t left = strlen(text), size; left > 0 && length + 1 < room; left -= size) {
        size = text_character_size(text, left);
        if (size == 0)
            break;
        to[length++] = fold_character(text, size);
        text += size;
    }
    to[length] = L'\0';
}

struct search search_for(const char *query)
{
    struct search search = {L""};
    append_folded(search.words, COUNT_OF(search.words), query);
    return search;
}

bool search_finds(const struct search *search, const char *const *texts, size_t count)
{
    if (!*search->words)
        return true;
    wchar_t all[MAX_TEXT_CHARACTERS];
    all[0] = L'\0';
    for (size_t i = 0; i < count; i++) {
        append_folded(all, COUNT_OF(all), texts[i]);
        append_folded(all, COUNT_OF(all), " ");
    }
    struct search copy = *search;
    wchar_t *rest;
    for (const wchar_t *word = wcstok(copy.words, L" ,", &rest); word;
         word = wcstok(NULL, L" ,", &rest))
        if (!wcsstr(all, word))
            return false;
    return true;
}

#include "ward/search.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

/* What people leave out or spell out when they type a name. Each is in lower case. */
static const char *const TYPED_AS[][2] = {
    {"'", ""},   {"`", ""},   {"‘", ""},   {"’", ""},  {"ʻ", ""},  {"ʼ", ""},      {"′", ""},
    {". ", " "}, {"-", ""},   {"‐", ""},   {"–", ""},  {"—", ""},  {"\u00AD", ""}, /* a soft hyphen
                                                                                    */
    {"æ", "ae"}, {"œ", "oe"}, {"þ", "th"}, {"ð", "d"}, {",", " "},
};

/* Steps over one byte, or one of TYPED_AS, and adds what stands for it. */
static void add_next(struct search *words, size_t *size, const char **at)
{
    const char byte[] = {**at, '\0'}, *typed = byte;
    size_t step = 1;
    for (size_t i = 0; i < COUNT_OF(TYPED_AS) && typed == byte && !isalnum((unsigned char)**at);
         i++) {
        if (strncmp(*at, TYPED_AS[i][0], strlen(TYPED_AS[i][0])) == 0) {
            typed = TYPED_AS[i][1];
            step = strlen(TYPED_AS[i][0]);
        }
    }
    *at += step;
    for (; *typed && *size + 1 < sizeof words->text; typed++)
        if (*typed != ' ' || (*size > 0 && words->text[*size - 1] != ' '))
            words->text[(*size)++] = *typed;
}

struct search search_words(const char *const *texts, size_t count)
{
    struct search words = {""};
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        char folded[SEARCH_SIZE];
        text_fold(folded, sizeof folded, texts[i], FOLD_CASE_AND_ACCENTS);
        text_append(folded, sizeof folded, " ");
        for (const char *at = folded; *at;)
            add_next(&words, &size, &at);
    }
    return words;
}

struct search search_for(const char *query)
{
    return search_words(&query, 1);
}

bool search_finds(const struct search *query, const char *words)
{
    for (const char *at = query->text; *at;) {
        size_t size = strcspn(at, " ");
        if (!memmem(words, strlen(words), at, size))
            return false;
        at += size + (at[size] != '\0');
    }
    return true;
}

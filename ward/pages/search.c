#include "ward/pages/search.h"

#include <string.h>

#include "base/text.h"

struct search search_for(const char *query)
{
    struct search search = {""};
    text_fold(search.words, sizeof search.words, query, FOLD_CASE_AND_ACCENTS);
    return search;
}

static bool is_in_any(const char *word, const char *const *texts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char text[4 * SEARCH_SIZE];
        text_fold(text, sizeof text, texts[i], FOLD_CASE_AND_ACCENTS);
        if (strstr(text, word))
            return true;
    }
    return false;
}

bool search_finds(const struct search *search, const char *const *texts, size_t count)
{
    struct search copy = *search;
    for (char *rest = copy.words, *word; (word = strsep(&rest, " ,"));)
        if (*word && !is_in_any(word, texts, count))
            return false;
    return true;
}

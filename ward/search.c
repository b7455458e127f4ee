#include "ward/search.h"

#include <string.h>

#include "base/text.h"

struct search search_words(const char *const *texts, size_t count)
{
    struct search words = {""};
    for (size_t i = 0; i < count; i++) {
        char folded[SEARCH_SIZE];
        text_fold(folded, sizeof folded, texts[i], FOLD_CASE_AND_ACCENTS);
        for (char *rest = folded, *word; (word = strsep(&rest, " ,"));)
            if (*word)
                text_append(words.text, sizeof words.text, "%s ", word);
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

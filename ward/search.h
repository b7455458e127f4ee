/* Finding names as people type them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    SEARCH_SIZE = 1024
};

/* Words without case, accents, apostrophes or hyphens, and with a space after each. */
struct search {
    char text[SEARCH_SIZE];
};

/* What a search looks in, for these texts. Names are also sorted by it. */
struct search search_words(const char *const *texts, size_t count);

struct search search_for(const char *query);

/* Whether each word of the query is among the words. */
bool search_finds(const struct search *query, const char *words);

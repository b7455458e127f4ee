/* Finding names as people type them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    SEARCH_SIZE = 512
};

struct search {
    char words[SEARCH_SIZE]; /* folded */
};

struct search search_for(const char *query);

/* Whether each word of the query is in one of the texts, in any letter case, accents aside. */
bool search_finds(const struct search *search, const char *const *texts, size_t count);

/* Finding names as people type them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <wchar.h>

enum {
    SEARCH_MAX_CHARACTERS = 128
};

struct search {
    wchar_t words[SEARCH_MAX_CHARACTERS + 1];
};

struct search search_for(const char *query);

/* Whether each word of the query is in one of the texts, in any letter case, accents aside. */
bool search_finds(const struct search *search, const char *const *texts, size_t count);

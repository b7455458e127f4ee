#include "config/compare.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "config/keys.h"

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the table of keys */
static bool same(const struct key *key, const char *parent_a, const char *parent_b)
{
    const char *a = parent_a + key->offset;
    const char *b = parent_b + key->offset;
    bool equal = true;
    switch (key->type) {
    case KEY_SECTION:
        for (const struct key *child = key->keys; equal && child->name; child++)
            equal = same(child, a, b);
        return equal;
    case KEY_LIST:
        equal =
            memcmp(parent_a + key->count_offset, parent_b + key->count_offset, sizeof(size_t)) == 0;
        for (size_t at = 0; equal && at < key->size; at += key->keys->size)
            equal = same(key->keys, a + at, b + at);
        return equal;
    case KEY_TEXT:
    case KEY_PATH:
    case KEY_ZONE:
        return strcmp(a, b) == 0;
    default:
        return memcmp(a, b, key->size) == 0;
    }
}

bool config_same(const struct config *a, const struct config *b, const char *key)
{
    const struct key *top = config_keys.keys;
    while (top->name && strcmp(top->name, key) != 0)
        top++;
    assert(top->name);
    return same(top, (const char *)a, (const char *)b);
}

void config_list_differences(const struct config *a, const struct config *b, char *list,
                             size_t size)
{
    list[0] = '\0';
    for (const struct key *top = config_keys.keys; top->name; top++)
        if (!same(top, (const char *)a, (const char *)b))
            text_append(list, size, "%s%s", list[0] ? ", " : "", top->name);
}

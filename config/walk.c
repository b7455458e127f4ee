/* Walks the YAML tree beside the table of keys. The table's depth bounds the recursion. */
#include <string.h>

#include "base/text.h"
#include "config/config.h"
#include "config/encoding.h"
#include "config/schema.h"
#include "config/syntax.h"

struct walk {
    const struct key *root;
    void *settings;
    const char *file;
    yaml_document_t *document;
    char path[256]; /* of the key being read: "trend.window_days" */
    int line;
    struct error *error;
};

static bool read_node(struct walk *walk, const struct key *key, char *parent, int node_id);

static const char *scalar_of(const yaml_node_t *node)
{
    if (node->type != YAML_SCALAR_NODE)
        return NULL;
    const char *text = (const char *)node->data.scalar.value;
    return strlen(text) == node->data.scalar.length ? text : "\x01"; /* refused like any control */
}

/* Anything but a word may be a value that has strayed. Under `patient`, so may a word. */
static bool can_repeat(const struct walk *walk, const char *name)
{
    return strlen(name) <= 32 && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz_-")] &&
           strcmp(walk->path, "patient") != 0;
}

static const struct key *key_named(const struct key *keys, const char *name)
{
    while (keys->name && !schema_same_name(name, keys->name))
        keys++;
    return keys->name ? keys : NULL;
}

/* The commonest slips in YAML are a typing error and the wrong indent. */
static void add_hint(struct walk *walk, const struct key *keys, const char *name)
{
    char *text = walk->error->text;
    const struct key *nearest = schema_nearest(keys, name);
    if (key_named(walk->root->keys, name)) {
        text_append(text, sizeof walk->error->text, " (it belongs at the start of a line)");
        return;
    }
    for (const struct key *key = keys; key->name; key++) {
        if (key->type == KEY_SECTION && key_named(key->keys, name)) {
            text_append(text, sizeof walk->error->text, " (does it belong under %s?)", key->name);
            return;
        }
    }
    if (nearest)
        text_append(text, sizeof walk->error->text, " (did you mean %s?)", nearest->name);
}

static const struct key *find_key(struct walk *walk, const struct key *keys, const char *name)
{
    if (key_named(keys, name))
        return key_named(keys, name);
    if (can_repeat(walk, name))
        error_set(walk->error, "unknown key '%s'", name);
    else
        error_set(walk->error, "unknown key");
    add_hint(walk, keys, name);
    for (const struct key *key = keys; key->name; key++)
        text_append(walk->error->text, sizeof walk->error->text, "%s%s",
                    key == keys ? "; the keys here are " : ", ", key->name);
    return NULL;
}

/* NOLINTBEGIN(misc-no-recursion) */

static bool read_section(struct walk *walk, const struct key *section, char *field,
                         const yaml_node_t *node)
{
    if (node->type != YAML_MAPPING_NODE)
        return FAIL(walk->error,
                    "expected keys with values, such as '%s: ...' with a space after the colon",
                    section->keys[0].name);
    int lines[64] = {0}; /* where each key was seen; more than any section has */
    size_t path_length = strlen(walk->path);
    const yaml_node_pair_t *pair = node->data.mapping.pairs.start;
    for (; pair < node->data.mapping.pairs.top; pair++) {
        const yaml_node_t *name = yaml_document_get_node(walk->document, pair->key);
        walk->line = (int)name->start_mark.line + 1;
        const struct key *key =
            find_key(walk, section->keys, scalar_of(name) ? scalar_of(name) : "...");
        if (!key)
            return false;
        text_append(walk->path, sizeof walk->path, "%s%s", path_length ? "." : "", key->name);
        int *seen = &lines[key - section->keys];
        /* So that a section can be pasted into a file that already has its empty heading. */
        bool empty = syntax_is_empty(yaml_document_get_node(walk->document, pair->value));
        if (*seen && !empty)
            return FAIL(walk->error, "already given on line %d", *seen);
        *seen = empty ? *seen : walk->line;
        if (!read_node(walk, key, field, pair->value))
            return false;
        walk->path[path_length] = '\0';
    }
    return true;
}

/* A lone item may stand for a list of one. */
static size_t items_of(const yaml_node_t *node, const int *node_id, const int **items)
{
    *items = node_id;
    if (node->type != YAML_SEQUENCE_NODE)
        return 1;
    *items = node->data.sequence.items.start;
    return node->data.sequence.items.top - *items;
}

static bool read_list(struct walk *walk, const struct key *list, char *parent, int node_id)
{
    const int *items;
    size_t count = items_of(yaml_document_get_node(walk->document, node_id), &node_id, &items);
    if (count > (size_t)list->max)
        return FAIL(walk->error, "too many; the limit is %.0f", list->max);
    size_t *filled = (size_t *)(parent + list->count_offset);
    for (size_t i = 0; i < count; i++) {
        const yaml_node_t *item = yaml_document_get_node(walk->document, items[i]);
        if (syntax_is_empty(item))
            continue;
        walk->line = (int)item->start_mark.line + 1;
        char *field = parent + list->offset + (*filled)++ * list->keys->size;
        if (!read_node(walk, list->keys, field, items[i]))
            return false;
    }
    return true;
}

static bool read_set(struct walk *walk, const struct key *key, bool *members, int node_id)
{
    const int *items;
    size_t count = items_of(yaml_document_get_node(walk->document, node_id), &node_id, &items);
    memset(members, 0, key->size);
    for (size_t i = 0; i < count; i++) {
        const char *text = scalar_of(yaml_document_get_node(walk->document, items[i]));
        int choice = schema_choice(key->choices, text ? text : "...", walk->error);
        if (choice < 0)
            return false;
        members[choice] = true;
    }
    return true;
}

static bool read_value(struct walk *walk, const struct key *key, char *parent, int node_id)
{
    const yaml_node_t *node = yaml_document_get_node(walk->document, node_id);
    char *field = parent + key->offset;
    if (syntax_is_empty(node))
        return true;
    if (key->type == KEY_SECTION)
        return read_section(walk, key, field, node);
    if (key->type == KEY_LIST)
        return read_list(walk, key, parent, node_id);
    if (key->type == KEY_SET)
        return read_set(walk, key, (bool *)field, node_id);
    if (!scalar_of(node))
        return FAIL(walk->error, "expected one value; put text with [, { or : in quotes");
    return schema_set(walk->file, key, field, scalar_of(node), walk->error);
}

static bool read_node(struct walk *walk, const struct key *key, char *parent, int node_id)
{
    int line = walk->line;
    if (key->begin)
        key->begin(walk->settings, parent + key->offset, line);
    if (!read_value(walk, key, parent, node_id))
        return false;
    walk->line = line;
    return !key->check || key->check(walk->settings, walk->error);
}

/* NOLINTEND(misc-no-recursion) */

bool schema_read(const struct key *root, void *settings, const char *path, const void *bytes,
                 size_t size, struct error *error)
{
    if (size > CONFIG_MAX_BYTES)
        return FAIL(error, "larger than %d KiB, so not a config", CONFIG_MAX_BYTES / 1024);
    size_t length;
    AUTO(free) char *yaml = encoding_to_yaml(bytes, size, &length, error);
    CLEANUP(yaml_document_delete) yaml_document_t document = {0};
    if (!yaml || !syntax_load(&document, yaml, length, error))
        return false;
    enum {
        ROOT_NODE = 1
    };
    struct walk walk = {root, settings, path, &document, .line = 1, .error = error};
    if (!yaml_document_get_root_node(&document) || read_node(&walk, root, settings, ROOT_NODE))
        return true;
    if (walk.path[0])
        error_prefix(error, "%s", walk.path);
    return FAIL_AT(error, "line %d", walk.line);
}

/* libyaml says where each key and value stands, and the text is changed only there. */
#include "config/edit.h"

#include <assert.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "config/config.h"
#include "config/keys.h"
#include "config/syntax.h"

enum {
    MAX_DEPTH = 4, /* of the table of keys */
    INDENT = 2,
    ADDITION_SIZE = 4 * RECEIVER_URL_SIZE, /* the longest value, escaped, with its keys */
};

struct edit {
    struct config_file *file;
    yaml_document_t *document;
    const struct key *keys[MAX_DEPTH + 1]; /* the path; NULL after its last */
    const char *value;
};

/* Where the path leaves what the file has. */
struct edit_place {
    const struct key **missing; /* the first key that has no value */
    const yaml_node_t *mapping; /* the one that lacks it, or NULL in an empty file */
    const yaml_node_t *name;    /* if the key is there, */
    const yaml_node_t *value;   /* then these are its name and its value */
};

static void find_keys(struct edit *edit, const char *path)
{
    const struct key *section = &config_keys;
    for (size_t depth = 0; *path; depth++) {
        size_t length = strcspn(path, ".");
        const struct key *key = section->type == KEY_LIST ? section->keys->keys : section->keys;
        while (key->name && (strncmp(key->name, path, length) != 0 || key->name[length]))
            key++;
        assert(key->name && depth < MAX_DEPTH);
        edit->keys[depth] = section = key;
        path += length + (path[length] == '.');
    }
}

/* libyaml counts characters, not bytes. */
static size_t offset_of(const struct config_file *file, yaml_mark_t mark)
{
    size_t at = 0;
    for (size_t i = 0; i < mark.index && at < file->size; i++) {
        size_t size = text_character_size(file->bytes + at, file->size - at);
        at += size ? size : 1;
    }
    return at;
}

static void replace(struct config_file *file, size_t from, size_t to, const char *text)
{
    size_t size = file->size - (to - from) + strlen(text);
    char *bytes = memory_new(size + 1, 1);
    snprintf(bytes, size + 1, "%.*s%s%s", (int)from, file->bytes, text, file->bytes + to);
    free(file->bytes);
    *file = (struct config_file){bytes, size};
}

static const yaml_node_t *node_at(const struct edit *edit, int id)
{
    return yaml_document_get_node(edit->document, id);
}

/* A key may be given twice if one of the two is empty. The other counts. */
static void find_pair(const struct edit *edit, struct edit_place *place)
{
    place->name = place->value = NULL;
    const yaml_node_pair_t *pair = place->mapping->data.mapping.pairs.start;
    for (; pair < place->mapping->data.mapping.pairs.top; pair++) {
        const yaml_node_t *name = node_at(edit, pair->key);
        if (name->type == YAML_SCALAR_NODE &&
            schema_same_name((const char *)name->data.scalar.value, (*place->missing)->name) &&
            (!place->value || syntax_is_empty(place->value))) {
            place->name = name;
            place->value = node_at(edit, pair->value);
        }
    }
}

/* The mapping under a key, or of a list its first; NULL if there is none. */
static const yaml_node_t *mapping_in(const struct edit *edit, const yaml_node_t *value)
{
    if (value && value->type == YAML_SEQUENCE_NODE) {
        const int *item = value->data.sequence.items.start;
        while (item < value->data.sequence.items.top && syntax_is_empty(node_at(edit, *item)))
            item++;
        value = item < value->data.sequence.items.top ? node_at(edit, *item) : NULL;
    }
    return value && value->type == YAML_MAPPING_NODE ? value : NULL;
}

/* An alias has the place of the value that it stands for, which is before its own key. */
static bool is_alias(const struct edit_place *place)
{
    return place->value && place->value->start_mark.index < place->name->end_mark.index;
}

static struct edit_place find_place(struct edit *edit)
{
    struct edit_place place = {edit->keys,
                               mapping_in(edit, yaml_document_get_root_node(edit->document))};
    while (place.mapping) {
        find_pair(edit, &place);
        if (!place.missing[1] || is_alias(&place) || !mapping_in(edit, place.value))
            break;
        place = (struct edit_place){place.missing + 1, mapping_in(edit, place.value)};
    }
    return place;
}

/* What follows the colon of `keys[0]` on one line: "[{url: value}]". */
static void add_flow_value(const struct edit *edit, const struct key **keys, char *text)
{
    const struct key **key = keys;
    for (; key[1]; key++)
        text_append(text, ADDITION_SIZE, "%s{%s: ", (*key)->type == KEY_LIST ? "[" : "",
                    key[1]->name);
    text_append(text, ADDITION_SIZE, "%s", edit->value);
    while (key-- > keys)
        text_append(text, ADDITION_SIZE, "}%s", (*key)->type == KEY_LIST ? "]" : "");
}

/* Adds the keys, each on a line of its own, after the line that holds the byte `at`. */
static void add_lines(const struct edit *edit, const struct key **keys, size_t at, size_t column,
                      bool item)
{
    struct config_file *file = edit->file;
    const char *newline = strstr(file->bytes, "\r\n") ? "\r\n" : "\n";
    at += strcspn(file->bytes + at, "\n");
    char text[ADDITION_SIZE] = "";
    if (at < file->size)
        at++;
    else if (at > 0 && file->bytes[at - 1] != '\n')
        text_append(text, sizeof text, "%s", newline);
    for (const struct key **key = keys; *key; key++, column += INDENT) {
        text_append(text, sizeof text, "%*s%s%s:%s%s%s", (int)column, "", item ? "- " : "",
                    (*key)->name, key[1] ? "" : " ", key[1] ? "" : edit->value, newline);
        column += item ? INDENT : 0;
        item = (*key)->type == KEY_LIST;
    }
    replace(file, at, at, text);
}

static bool is_flow(const yaml_node_t *node)
{
    if (node->type == YAML_SEQUENCE_NODE)
        return node->data.sequence.style == YAML_FLOW_SEQUENCE_STYLE;
    return node->type == YAML_MAPPING_NODE && node->data.mapping.style == YAML_FLOW_MAPPING_STYLE;
}

/* The last byte of its last value. Its own end lies past the comments that follow. */
static size_t last_byte_of(const struct edit *edit, const yaml_node_t *mapping)
{
    yaml_mark_t end = mapping->start_mark;
    for (const yaml_node_t *node = mapping; node < edit->document->nodes.top; node++)
        if ((node->type == YAML_SCALAR_NODE || is_flow(node)) &&
            node->end_mark.index <= mapping->end_mark.index && node->end_mark.index > end.index)
            end = node->end_mark;
    return offset_of(edit->file, end) - 1;
}

static void add_key(const struct edit *edit, const struct edit_place *place)
{
    const yaml_node_t *mapping = place->mapping;
    struct config_file *file = edit->file;
    if (mapping && is_flow(mapping)) {
        char text[ADDITION_SIZE];
        snprintf(text, sizeof text, "%s: ", (*place->missing)->name);
        add_flow_value(edit, place->missing, text);
        if (mapping->data.mapping.pairs.start < mapping->data.mapping.pairs.top)
            text_append(text, sizeof text, ", ");
        size_t at = offset_of(file, mapping->start_mark);
        at += strcspn(file->bytes + at, "{") + 1;
        replace(file, at, at, text);
        return;
    }
    size_t column =
        mapping ? node_at(edit, mapping->data.mapping.pairs.start->key)->start_mark.column : 0;
    bool at_top = !mapping || place->missing == edit->keys;
    add_lines(edit, place->missing, at_top ? file->size : last_byte_of(edit, mapping), column,
              false);
}

static void set_value(const struct edit *edit, const struct edit_place *place)
{
    struct config_file *file = edit->file;
    size_t from = offset_of(file, place->value->start_mark);
    size_t to = offset_of(file, place->value->end_mark);
    if (from == to && place->missing[1] && !is_flow(place->mapping)) {
        add_lines(edit, place->missing + 1, from, place->name->start_mark.column + INDENT,
                  (*place->missing)->type == KEY_LIST);
        return;
    }
    char text[ADDITION_SIZE];
    snprintf(text, sizeof text, "%s", from == to ? " " : "");
    add_flow_value(edit, place->missing, text);
    while (to > from && strchr(" \r\n", file->bytes[to - 1]))
        to--;
    replace(file, from, to, text);
}

bool config_edit_word(struct config_file *file, const char *key, const char *word,
                      struct error *error)
{
    CLEANUP(yaml_document_delete) yaml_document_t document = {0};
    if (!syntax_load(&document, file->bytes, file->size, error))
        return false;
    struct edit edit = {file, &document, .value = word};
    find_keys(&edit, key);
    assert(edit.keys[0]);
    struct edit_place place = find_place(&edit);
    if (is_alias(&place))
        return FAIL(error, "line %zu: %s is given by an alias; write its value out",
                    place.name->start_mark.line + 1, (*place.missing)->name);
    if (place.value)
        set_value(&edit, &place);
    else
        add_key(&edit, &place);
    return true;
}

bool config_edit_text(struct config_file *file, const char *key, const char *text,
                      struct error *error)
{
    char printable[RECEIVER_URL_SIZE];
    if (!text_copy(printable, sizeof printable, text))
        return FAIL(error, "%s: too long", key);
    text_make_printable(printable);
    if (strcmp(printable, text) != 0)
        return FAIL(error, "%s: must be one line of UTF-8, with no control characters", key);
    char quoted[2 * sizeof printable + 2] = "\"";
    size_t length = 1;
    for (; *text; text++) {
        if (strchr("\"\\", *text))
            quoted[length++] = '\\';
        quoted[length++] = *text;
    }
    quoted[length] = '"';
    return config_edit_word(file, key, quoted, error);
}

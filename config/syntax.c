#include "config/syntax.h"

#include <string.h>

#include "base/text.h"
#include "config/config.h"

static size_t line_at(const char *yaml, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += yaml[i] == '\n';
    return line;
}

static bool is_indented_by_tab(const char *yaml, size_t line)
{
    while (--line > 0 && (yaml = strchr(yaml, '\n')))
        yaml++;
    return yaml && yaml[strspn(yaml, " ")] == '\t';
}

static bool explain(const yaml_parser_t *parser, const char *yaml, struct error *error)
{
    size_t line = parser->error == YAML_READER_ERROR ? line_at(yaml, parser->problem_offset)
                                                     : parser->problem_mark.line + 1;
    if (is_indented_by_tab(yaml, line))
        return FAIL(error, "line %zu: indented with a tab; YAML allows only spaces", line);
    const char *problem = parser->problem ? parser->problem : "out of memory";
    if (parser->context && parser->context_mark.line + 1 != line)
        return FAIL(error, "line %zu: not valid YAML: %s %s from line %zu", line, problem,
                    parser->context, parser->context_mark.line + 1);
    return FAIL(error, "line %zu: not valid YAML: %s", line, problem);
}

static bool begin(yaml_parser_t *parser, const char *yaml, size_t size, struct error *error)
{
    if (!yaml_parser_initialize(parser))
        return FAIL(error, "out of memory");
    yaml_parser_set_input_string(parser, (const unsigned char *)yaml, size);
    return true;
}

/* A pass of its own, since libyaml would build any depth or number first, in quadratic time. */
static bool check_shape(const char *yaml, size_t size, struct error *error)
{
    CLEANUP(yaml_parser_delete) yaml_parser_t parser = {0};
    if (!begin(&parser, yaml, size, error))
        return false;
    int depth = 0;
    int documents = 0;
    for (int items = 0;; items++) {
        CLEANUP(yaml_event_delete) yaml_event_t event = {0};
        if (!yaml_parser_parse(&parser, &event))
            return explain(&parser, yaml, error);
        if (event.type == YAML_STREAM_END_EVENT)
            return true;
        depth += event.type == YAML_MAPPING_START_EVENT || event.type == YAML_SEQUENCE_START_EVENT;
        depth -= event.type == YAML_MAPPING_END_EVENT || event.type == YAML_SEQUENCE_END_EVENT;
        documents += event.type == YAML_DOCUMENT_START_EVENT;
        size_t line = event.start_mark.line + 1;
        if (depth > CONFIG_MAX_NESTING)
            return FAIL(error, "line %zu: nested more than %d deep", line, CONFIG_MAX_NESTING);
        if (items > CONFIG_MAX_ITEMS)
            return FAIL(error, "line %zu: more than %d keys and values", line, CONFIG_MAX_ITEMS);
        if (documents > 1 && depth > 0)
            return FAIL(error, "line %zu: a second document; remove the '---' above it", line);
    }
}

bool syntax_load(yaml_document_t *document, const char *yaml, size_t size, struct error *error)
{
    CLEANUP(yaml_parser_delete) yaml_parser_t parser = {0};
    return check_shape(yaml, size, error) && begin(&parser, yaml, size, error) &&
           (yaml_parser_load(&parser, document) || explain(&parser, yaml, error));
}

bool syntax_is_empty(const yaml_node_t *node)
{
    static const char *const nulls[] = {"", "~", "null", NULL};
    if (node->type != YAML_SCALAR_NODE || node->data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return false;
    return text_choice((const char *)node->data.scalar.value, nulls) >= 0;
}

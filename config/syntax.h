/* YAML text to libyaml's tree, within the limits. Private to config/. */
#pragma once

#include <yaml.h>

#include "base/error.h"

/* On success, release with yaml_document_delete(). An error starts with its line. */
MUST_CHECK bool syntax_load(yaml_document_t *document, const char *yaml, size_t size,
                            struct error *error);

/* Whether a value is left out, or given as ~ or null. */
bool syntax_is_empty(const yaml_node_t *node);

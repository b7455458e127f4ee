/* Changes single values in a config's text, and leaves its comments and its layout as they are. */
#pragma once

#include "config/file.h"

/*
 * `file` must be UTF-8: see config_file_decode(). `key` is a path such as "sensor.gain"; a list in
 * it stands for its first item, as in "receivers.url". Whatever is missing of the path is added.
 * Neither checks that the value is allowed; config_parse() does.
 */
MUST_CHECK bool config_edit_text(struct config_file *file, const char *key, const char *text,
                                 struct error *error);

/* For a number, a switch or a choice, which need no quotes. */
MUST_CHECK bool config_edit_word(struct config_file *file, const char *key, const char *word,
                                 struct error *error);

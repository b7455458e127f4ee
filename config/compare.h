/* Compares key by key, since the padding inside two equal structs may differ. */
#pragma once

#include "config/config.h"

/* Whether two configs agree on a top-level key, such as "sensor", and all that is under it. */
bool config_same(const struct config *a, const struct config *b, const char *key);

/* Lists the top-level keys on which they differ: "sensor, receivers". Empty if there is none. */
void config_list_differences(const struct config *a, const struct config *b, char *list,
                             size_t size);

/* Name-based UUIDs (version 5): the same name always gives the same id. */
#pragma once

#include "base/cleanup.h"

struct uuid {
    char text[37];
};

/* The name is the formatted text, which must be shorter than 512 bytes. */
struct uuid uuid_named(const char *format, ...) PRINTF_LIKE(1, 2);

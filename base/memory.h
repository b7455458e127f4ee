/* Allocation that cannot fail. Every size is bounded by a stated limit, so running out is a bug. */
#pragma once

#include <stddef.h>

#include "base/cleanup.h"

/* Zeroed room for `count` items. Release with free(). */
MUST_CHECK void *memory_new(size_t count, size_t size);
MUST_CHECK void *memory_resize(void *memory, size_t count, size_t size);
/* Makes room for one more item, in an array of `count` that only this function has sized. */
MUST_CHECK void *memory_grow(void *memory, size_t count, size_t size);
MUST_CHECK char *memory_copy_text(const char *text);

#include "base/memory.h"

#include <string.h>

static void *must_have(void *memory)
{
    if (!memory) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *memory_new(size_t count, size_t size)
{
    return must_have(calloc(count ? count : 1, size));
}

void *memory_resize(void *memory, size_t count, size_t size)
{
    return must_have(reallocarray(memory, count ? count : 1, size));
}

void *memory_grow(void *memory, size_t count, size_t size)
{
    /* The room doubles whenever the count reaches a power of two. */
    return count & (count - 1) ? memory : memory_resize(memory, 2 * count, size);
}

char *memory_copy_text(const char *text)
{
    return must_have(strdup(text));
}

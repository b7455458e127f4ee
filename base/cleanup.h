/* Compiler attributes: release at the end of scope, and results that must be checked. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define MUST_CHECK __attribute__((warn_unused_result))
#define PRINTF_LIKE(format_at, arguments_at) \
    __attribute__((format(printf, format_at, arguments_at)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* CLEANUP(thing_finish) struct thing thing = {0}; */
#define CLEANUP(finish) __attribute__((cleanup(finish)))

/* DEFINE_AUTO(struct thing *, thing_free) allows: AUTO(thing_free) struct thing *thing = NULL; */
#define DEFINE_AUTO(type, release)                                                           \
    static inline void release##_auto(type *handle) /* NOLINT(bugprone-macro-parentheses) */ \
    {                                                                                        \
        if (*handle)                                                                         \
            release(*handle);                                                                \
    }
#define AUTO(release) CLEANUP(release##_auto)

/* Hands a pointer over, so that its cleanup does nothing. */
#define TAKE(pointer)                          \
    __extension__({                            \
        __typeof__(pointer) taken = (pointer); \
        (pointer) = NULL;                      \
        taken;                                 \
    })

DEFINE_AUTO(FILE *, fclose)

static inline void free_auto(void *handle)
{
    free(*(void **)handle);
}

static inline void close_auto(const int *fd)
{
    if (*fd >= 0)
        close(*fd);
}

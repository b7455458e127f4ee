/* How a reader of a whole card or history tells the user of things while it works. */
#pragma once

#include "base/error.h"

struct file_listener {
    /* Something was passed over or assumed, and the reading goes on. */
    void (*note)(const struct error *note, void *context);
    /* The share of a history that has been read, or NAN for a pipe. May be NULL. */
    void (*progress)(const char *name, double share, void *context);
    void *context;
};

/* `name`, unless NULL, goes before the text. */
void listener_note(const struct file_listener *listener, const char *name, const char *format, ...)
    PRINTF_LIKE(3, 4);

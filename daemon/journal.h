/* What the technician reads: the journal under systemd, else stderr. */
#pragma once

#include "patient/events.h"

/* `fields` is FIELDS({"NAME", value}, ...) or NULL. */
void journal_log(enum event event, const struct field *fields, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Logs them all, and empties the list. */
void journal_log_events(struct events *events);

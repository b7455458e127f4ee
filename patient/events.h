/*
 * What happened, for the technician. Every event has an id that never changes, and an entry in
 * breathd.catalog. No text may hold a secret or name the patient.
 */
#pragma once

#include <stddef.h>

#include "base/cleanup.h"
#include "model/notice.h"

enum event {
    EVENT_STARTED,
    EVENT_STOPPED,
    EVENT_CANNOT_START,
    EVENT_RELOADED,
    EVENT_RELOAD_REFUSED,
    EVENT_SAMPLING,
    EVENT_SOURCE_ENDED,
    EVENT_THERAPY,
    EVENT_OXIMETER,
    EVENT_SLOT_CLOSED,
    EVENT_ALERT,
    EVENT_ACTION,
    EVENT_DELIVERED,
    EVENT_RECEIVER_DOWN,
    EVENT_RECEIVER_BACK,
    EVENT_MESSAGE_REJECTED,
    EVENT_NO_RECEIVER,
    EVENT_COMMAND_REFUSED,
    EVENT_DATA_DROPPED,
    EVENT_CLOCK_STEPPED,
    EVENT_FAULT_CLEARED,
    EVENTS,
};

/* Written as BREATHD_<name>=<value>. */
struct field {
    const char *name, *value;
};

#define FIELDS(...) ((const struct field[]){__VA_ARGS__, {NULL, NULL}})

struct event_type {
    const char *id;
    int priority;     /* as in syslog.h */
    const char *name; /* the journal's BREATHD_EVENT, and a fault's code: "sensor_lost" */
};

extern const struct event_type event_types[EVENTS];

enum {
    EVENT_MAX_FIELDS = 6,
    EVENT_TEXT_SIZE = 1400,
};

struct past_event {
    struct event_type type;
    char text[EVENT_TEXT_SIZE];
    const char *names[EVENT_MAX_FIELDS]; /* NULL after the last */
    char values[EVENT_MAX_FIELDS][400];
};

/* All zero is empty. Whoever reads it frees `entries`, and zeroes it. */
struct events {
    struct past_event *entries;
    size_t count;
};

/* `fields` is FIELDS({"NAME", value}, ...) or NULL. */
void events_add(struct events *events, enum event kind, const struct field *fields,
                const char *format, ...) PRINTF_LIKE(4, 5);

/* A fault has begun. Its journal entry is in the catalogue of notices. */
void events_add_fault(struct events *events, enum notice_kind kind, const char *cause,
                      const char *text);

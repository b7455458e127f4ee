/*
 * What happened, for the technician. Every event has an id that never changes, and an entry in
 * breathd.catalog. No text may hold a secret or name the patient.
 */
#pragma once

#include <stddef.h>

#include "base/cleanup.h"

enum event {
    EVENT_STARTED,
    EVENT_STOPPED,
    EVENT_CANNOT_START,
    EVENT_RELOADED,
    EVENT_RELOAD_REFUSED,
    EVENT_SAMPLING,
    EVENT_SOURCE_ENDED,
    EVENT_THERAPY,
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

    /* From here on they are faults: see faults.h. */
    FAULT_SENSOR_LOST,
    FAULT_SENSOR_STUCK,
    FAULT_SENSOR_SATURATED,
    FAULT_SIGNAL_UNUSABLE,
    FAULT_CANNOT_HEAR,
    FAULT_RATE_TOO_CONSTANT,
    FAULT_CLOCK_UNSYNCHRONISED,
    FAULT_DISK_UNWRITABLE,
    FAULT_DATABASE_DAMAGED,
    FAULT_CONFIG_INVALID,
    FAULT_PATIENT_CHANGED,
    FAULT_GATEWAY_POWER_SHARED,
    FAULT_ALERT_UNDELIVERED,
    FAULT_MODBUS_LOST,
    FAULT_MODBUS_REGISTER,
    FAULT_LOW_PURITY,
    FAULT_DEVICE_ALARM,
    FAULT_LAMP_FAILED,
    EVENTS,
    FIRST_FAULT = FAULT_SENSOR_LOST,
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
    enum event kind;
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

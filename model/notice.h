/*
 * A notice is something that is open until it ends: an alert on the breathing, a break in it, a
 * change of use, a fault. The catalogue says how each kind is told and shown.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/settings/receiver.h"
#include "model/status.h"

/* The most urgent first. Only their keys are stored and sent, so the order may change. */
enum notice_kind {
    NOTICE_LOW_RATE,
    NOTICE_LOW_SPO2,
    NOTICE_RAISED_RATE,
    NOTICE_SLOW_PULSE,
    NOTICE_FAST_PULSE,
    NOTICE_HIGH_SPO2,
    NOTICE_UNDATED_RATE, /* measured while the gateway did not know the time */
    NOTICE_NO_BREATHING,
    NOTICE_UNCLEAR,    /* hours of use that gave hardly any rates */
    NOTICE_FAST_USUAL, /* a usual rate that no person has accepted */
    NOTICE_FLOW_HIGH,
    NOTICE_FLOW_LOW,
    NOTICE_USE,
    NOTICE_OXIMETER_UNWORN,
    FAULT_TUBE_BLOCKED,
    FAULT_SENSOR_LOST,
    FAULT_SENSOR_STUCK,
    FAULT_SENSOR_SATURATED,
    FAULT_SIGNAL_UNUSABLE,
    FAULT_CANNOT_HEAR,
    FAULT_MACHINE_LIKE,
    FAULT_RATE_TOO_CONSTANT,
    FAULT_FLOW_SENSOR_LOST,
    FAULT_FLOW_SENSOR_STUCK,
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
    FAULT_BLUETOOTH_LOST,
    FAULT_OXIMETER_BATTERY,
    FAULT_LAMP_FAILED,
    NOTICE_KINDS,
};

/* Where the ward lists it. */
enum notice_group {
    NOTICE_GROUP_BREATHING,
    NOTICE_GROUP_NO_BREATHING,
    NOTICE_GROUP_EQUIPMENT,
    NOTICE_GROUP_USE,
    NOTICE_GROUP_WATCH,
};

/* "breathing", "no_breathing", "equipment", "use", "watch", NULL */
extern const char *const notice_group_names[];

/* What only a fault has. */
struct fault_type {
    const char *journal_id; /* it never changes, and has an entry in breathd.catalog */
    int priority;           /* as in syslog.h */
    const char *problem;    /* without a full stop, since the cause follows */
    const char *ended;
    double alert_after_s; /* a shorter fault stays in the journal */
};

struct notice_type {
    const char *key; /* in snake_case */
    const char *title;
    enum notice_group group;
    enum status_code status; /* while it is open; PATIENT_STABLE leaves the status alone */
    const char *meaning;     /* the status's sentence; NULL for the notice's own */
    const char *remedy;      /* what to do about it; may be NULL */

    const char *message_type; /* up to the dot before the stage */
    const char *subject;      /* the object in "data" that has its id; NULL for "notice" */
    const char *other_title;  /* that a rule may give it; may be NULL */
    const char *fhir_title;   /* NULL for the title */
    const char *severity;     /* in FHIR: "low", "moderate" or "high" */

    bool lights_lamp;
    bool ends_with_baseline;     /* a new baseline closes it */
    bool ends_when_acknowledged; /* it is one message, with no stage and no other ending */

    struct fault_type fault;
};

extern const struct notice_type notice_types[NOTICE_KINDS];

/* NOTICE_KINDS if no kind has that key. */
enum notice_kind notice_kind_of(const char *key);

static inline bool notice_is_fault(enum notice_kind kind)
{
    return notice_types[kind].fault.journal_id;
}

static inline enum topic notice_topic(enum notice_kind kind)
{
    return notice_is_fault(kind) ? TOPIC_TECHNICAL : TOPIC_CLINICAL;
}

/* It keeps its id from its opening to its end. */
struct notice {
    enum notice_kind kind;
    bool open;
    char id[40];
    int level;          /* 1 when opened; each escalation adds one */
    int64_t since_s;    /* when what it tells of began; 0 if only the date is known */
    int32_t since_day;  /* that date */
    int64_t told_s;     /* when it was opened, or last escalated */
    char sentence[512]; /* what was said then */
    char title[64];     /* empty for that of its kind */
};

static inline const char *notice_title(const struct notice *notice)
{
    return *notice->title ? notice->title : notice_types[notice->kind].title;
}

/* One of each kind can be open at a time. All zero is none. */
struct notices {
    struct notice of[NOTICE_KINDS];
};

/* Whether any is open that passes the test. NULL passes all. */
bool notices_any(const struct notices *notices, bool (*test)(enum notice_kind kind));

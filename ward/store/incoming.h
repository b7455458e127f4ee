/* The envelope of a message that has arrived, checked and with its place among the others. */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "uplink/json.h"

/*
 * Of two messages about one patient, the later has the stamp that sorts last as text. A stamp comes
 * from what the message says, so it does not depend on when or how often the message arrives.
 */
struct message_stamp {
    char text[80];
};

/* The texts point into `root`. */
struct incoming {
    json_t *root;
    const json_t *data, *patient;
    const char *id, *type, *topic, *sentence, *gateway, *monitoring_id;
    int64_t time_s; /* when it was made; never later than its arrival by more than minutes */
    int64_t arrived_s;
    int64_t sequence; /* 0 from release 1.0.0 */
    bool is_misdated; /* it was dated in the future, so `time_s` is its arrival */
    struct message_stamp stamp;

    /* A summary lists every open notice of these kinds and groups, or of "all". */
    const char *listed[8];
    size_t listed_count;
    const json_t *stand_in; /* a notice that only the status tells of, or NULL */
};

/* Fails unless `root` has a whole envelope. Fields and types that are not known are no failure. */
MUST_CHECK bool incoming_read(json_t *root, int64_t now_s, struct incoming *message,
                              struct error *error);

bool incoming_has_type(const struct incoming *message, const char *type);
bool incoming_is_uuid(const char *text);

/* A time such as 2026-03-29T08:00:00+02:00 under `key`, or 0. */
int64_t incoming_time(const json_t *object, const char *key);

/* The minutes after midnight that such a time shows on the gateway's own clock, or 0. */
int incoming_clock_min(const json_t *object, const char *key);

/* The slot_number() of an object's "date" and "slot", or 0. */
int64_t incoming_slot_number(const json_t *object);

/* The number under `key`, or NAN unless it is one that a gateway could have measured. */
double incoming_measure(const json_t *object, const char *key);

/* The number under `key` if it is a count, or else 0. */
int64_t incoming_count(const json_t *object, const char *key);

/* The stamp with "1 " or "0 " in front, so that what is `preferred` sorts after all that is not. */
struct message_stamp incoming_stamp_if(const struct incoming *message, bool preferred);

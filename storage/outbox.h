/*
 * Messages, and a queue of them for each receiver. An alert stays once delivered; a routine message
 * goes, since the tables hold what it said. A queue's times are real, even in a simulation.
 */
#pragma once

#include <stddef.h>

#include "sql/store.h"

struct new_message {
    const char *id, *type, *topic, *sentence, *body;
    int64_t time_s;
};

enum outbox_state {
    OUTBOX_WAITING,
    OUTBOX_REJECTED, /* it is tried again, but holds nothing else up */
    OUTBOX_DELIVERED,
    OUTBOX_SUPERSEDED, /* later news of its episode or fault arrived first */
    OUTBOX_DROPPED,    /* a technician gave it up */
};

/* "waiting", "rejected", "delivered", "superseded", "dropped", NULL */
extern const char *const outbox_state_names[];

/* One message in one receiver's queue. */
struct outbox_entry {
    int64_t serial, time_s;
    char id[64], type[48], topic[16], sentence[512];
    char receiver[33];
    enum outbox_state state;
    int attempts;
    int64_t attempted_s; /* -1 before the first */
    int64_t due_s;
    char cause[256];  /* of the last failure */
    int entries_sent; /* of a FHIR message that takes several Bundles; its issue is in the first */
};

/* Returns its serial number, or 0 if a message with that id is there already. */
int64_t outbox_add(struct store *store, const struct new_message *message);
void outbox_queue(struct store *store, int64_t serial, const char *receiver, int64_t due_s);
void outbox_unqueue(struct store *store, int64_t serial, const char *receiver);

/* Whether that receiver has had the message, or is to get it. */
bool outbox_was_queued(struct store *store, int64_t serial, const char *receiver);

/* Queues it also for a receiver that has had it, unless it still waits. */
void outbox_queue_unless_waiting(struct store *store, int64_t serial, const char *receiver);

/* Each FHIR message that is half sent starts again, unless later news of its subject has arrived.
 */
void outbox_restart_half_sent(struct store *store);

/* Queues the end of each fault whose start was queued for this receiver. */
void outbox_queue_clearances(struct store *store, const char *receiver);

/* After damage: queues the last month's messages of a topic that the queue has no record of. */
void outbox_queue_again(struct store *store, const char *receiver, const char *topic);

bool outbox_has(struct store *store, const char *id);

/*
 * Of those due: alerts first, then the rest of their evidence, then summaries; of equals the
 * oldest. With a serial to pass over: the least tried other.
 */
bool outbox_next(struct store *store, const char *receiver, int64_t now_s, int64_t passed_over,
                 struct outbox_entry *entry);

/* The entry whose failure last held up this receiver's queue. False if none waits. */
bool outbox_last_failure(struct store *store, const char *receiver, struct outbox_entry *entry);

/* When the next falls due after `now_s`; 0 if none will. */
int64_t outbox_next_due_s(struct store *store, const char *receiver, int64_t now_s);

/* Release it with free(). NULL if the message is gone. */
MUST_CHECK char *outbox_body(struct store *store, int64_t serial);

/* Saves the entry's state, progress, attempts, times and cause. */
void outbox_update(struct store *store, const struct outbox_entry *entry);

/* Makes undelivered entries due now, and counts them. An empty receiver or id matches any. */
int outbox_retry(struct store *store, const char *receiver, const char *id);

/* Gives up a receiver's undelivered entries, and counts them. An empty id matches any. */
int outbox_drop(struct store *store, const char *receiver, const char *id);

/* Oldest first; the caller frees the array. */
MUST_CHECK struct outbox_entry *outbox_list(struct store *store, bool delivered_too, size_t *count);

/* Likewise, the clinical alarms of which a receiver has nothing yet. */
MUST_CHECK struct outbox_entry *outbox_unsent_alarms(struct store *store, size_t *count);

struct queue_name {
    char receiver[33];
};

/* The queues with something undelivered; the caller frees the array. */
MUST_CHECK struct queue_name *outbox_busy_queues(struct store *store, size_t *count);

struct backlog {
    int alerts, routine; /* not delivered */
    int64_t oldest_s;    /* 0 if there is none */
};

/* An empty receiver counts those of all. */
struct backlog outbox_backlog(struct store *store, const char *receiver);

/* Calls `visit` with the body of each alert from `from_s` up to `to_s`, oldest first. */
void outbox_each_alert(struct store *store, int64_t from_s, int64_t to_s,
                       void (*visit)(const char *body, void *context), void *context);

/* The same, newest first, and also with all later news of their episodes, notices and faults. */
void outbox_each_alert_and_sequel(struct store *store, int64_t from_s, int64_t to_s,
                                  void (*visit)(const char *body, void *context), void *context);

struct open_alarm {
    int64_t serial, time_s;
    char id[64], type[48], topic[16];
};

enum alarm_choice {
    ALARMS_NOT_ENDED,      /* by the messages alone, as after damage to the notices */
    ALARMS_OPEN,           /* of the open notices */
    ALARMS_UNACKNOWLEDGED, /* of those, the ones since the last ack */
};

/* Alarms that are the newest news of their notice, oldest first; the caller frees the array. */
MUST_CHECK struct open_alarm *outbox_open_alarms(struct store *store, enum alarm_choice choice,
                                                 size_t *count);

/*
 * Messages, and a queue of them for each receiver. An alert stays once delivered; a routine message
 * goes, since the tables hold what it said. A queue's times are real, even in a simulation.
 */
#pragma once

#include <stddef.h>

#include "storage/store.h"

struct new_message {
    const char *id, *type, *topic, *sentence, *body;
    int64_t time_s;
};

enum outbox_state {
    OUTBOX_WAITING,
    OUTBOX_REJECTED, /* it is tried again, but holds nothing else up */
    OUTBOX_DELIVERED,
    OUTBOX_SUPERSEDED, /* an escalation that later news of its episode has overtaken */
};

/* "waiting", "rejected", "delivered", "superseded", NULL */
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
    char cause[256]; /* of the last failure */
};

/* Returns its serial number, or 0 if a message with that id is there already. */
int64_t outbox_add(struct store *store, const struct new_message *message);
void outbox_queue(struct store *store, int64_t serial, const char *receiver, int64_t due_s);

/* After damage: queues the last month's messages of a topic that the queue has no record of. */
void outbox_queue_again(struct store *store, const char *receiver, const char *topic);

bool outbox_has(struct store *store, const char *id);

/* Of those due: alerts first, then the oldest. With a serial to pass over: the least tried other.
 */
bool outbox_next(struct store *store, const char *receiver, int64_t now_s, int64_t passed_over,
                 struct outbox_entry *entry);

/* When the next falls due after `now_s`; 0 if none will. */
int64_t outbox_next_due_s(struct store *store, const char *receiver, int64_t now_s);

/* Release it with free(). NULL if the message is gone. */
MUST_CHECK char *outbox_body(struct store *store, int64_t serial);

/* Saves the entry's state, attempts, times and cause. */
void outbox_update(struct store *store, const struct outbox_entry *entry);

/* Makes undelivered entries due now, and counts them. An empty receiver or id matches any. */
int outbox_retry(struct store *store, const char *receiver, const char *id);

/* Oldest first; the caller frees the array. */
MUST_CHECK struct outbox_entry *outbox_list(struct store *store, bool delivered_too, size_t *count);

struct backlog {
    int alerts, routine; /* not delivered */
    int64_t oldest_s;    /* 0 if there is none */
};

/* An empty receiver counts those of all. */
struct backlog outbox_backlog(struct store *store, const char *receiver);

/* Calls `visit` with the body of each alert from `from_s` up to `to_s`, oldest first. */
void outbox_each_alert(struct store *store, int64_t from_s, int64_t to_s,
                       void (*visit)(const char *body, void *context), void *context);

/* Works through each receiver's queue, one message at a time, until it gets a 2xx. */
#pragma once

#include "config/config.h"
#include "daemon/loop.h"
#include "patient/patient.h"
#include "storage/outbox.h"
#include "uplink/http/courier.h"

struct route {
    struct dispatch *dispatch;
    const struct receiver_settings *receiver;
    struct courier *courier;
    sd_event_source *watch;
    struct outbox_entry entry; /* on its way, while the courier is busy */
    int64_t suspect; /* the serial of one that may itself be why the receiver fails, or 0 */
    bool probing;    /* another is being tried in its place */
    int failures;    /* in a row */
    double resume_s; /* the end of the backoff, on the real steady clock */
    double look_s;   /* when to look in the queue although nothing was written */
    unsigned writes_seen;
    struct error cause; /* of the last failure */
    double cause_logged_s, rejection_logged_s;
    bool down_logged;
    int64_t delivered_s; /* 0 if nothing has been, in this run */
};

struct dispatch {
    sd_event *loop;
    struct patient *patient;
    struct route routes[CONFIG_MAX_RECEIVERS];
    size_t count;
    struct random random;
};

MUST_CHECK bool dispatch_start(struct dispatch *dispatch, struct error *error);

/* Abandons what is on its way, which stays in the outbox. */
void dispatch_stop(struct dispatch *dispatch);

void dispatch_tick(struct dispatch *dispatch);

/* Ends every backoff. */
void dispatch_hurry(struct dispatch *dispatch);

/* Whether a message is on its way. After a tick, false means that none can go now. */
bool dispatch_is_busy(const struct dispatch *dispatch);

/* A new array with the state of each receiver. */
MUST_CHECK json_t *dispatch_json(const struct dispatch *dispatch);

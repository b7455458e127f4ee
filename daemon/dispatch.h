/* The routes to all receivers. */
#pragma once

#include "config/config.h"
#include "daemon/route.h"

struct dispatch {
    sd_event *loop;
    struct patient *patient;
    struct route routes[CONFIG_MAX_RECEIVERS];
    size_t count;
};

MUST_CHECK bool dispatch_start(struct dispatch *dispatch, struct error *error);

/* Abandons what is on its way, which stays in the outbox. */
void dispatch_stop(struct dispatch *dispatch);

void dispatch_tick(struct dispatch *dispatch);

/* Ends every backoff. */
void dispatch_hurry(struct dispatch *dispatch);

/* Whether a message is on its way. After a tick, false means that none can go now. */
bool dispatch_is_busy(const struct dispatch *dispatch);

/* A new array with the state of each receiver, and of each name that is gone but has a queue. */
MUST_CHECK json_t *dispatch_json(const struct dispatch *dispatch);

/* A new object with the URL and the format of each receiver, by its name. */
MUST_CHECK json_t *dispatch_destinations_json(const struct dispatch *dispatch);

/* Gives up one message for a receiver, or with an empty id the queue of a name that is gone. */
MUST_CHECK bool dispatch_drop(struct dispatch *dispatch, const char *receiver, const char *id,
                              int *count, struct error *error);

/* Works through one receiver's queue, one request at a time, until each message gets a 2xx. */
#pragma once

#include "daemon/loop.h"
#include "patient/faults.h"
#include "storage/outbox.h"
#include "uplink/http/courier.h"
#include "uplink/payload.h"

/* Times are on the real steady clock, unless said. Do not move it once started. */
struct route {
    struct patient *patient;
    const struct receiver_settings *receiver;
    struct courier *courier;
    sd_event_source *watch;
    struct random random;

    /* While the courier is busy: a poll is on its way, or else this part of this entry. */
    bool polling;
    struct outbox_entry entry;
    struct payload payload; /* without its body */

    int64_t suspect; /* the serial of a message that may itself be why the receiver fails, or 0 */
    bool probing;    /* another is being tried in its place */
    double probe_s;  /* and may go then: at once, unless the receiver asked for a rest */
    int failures;    /* in a row */
    double resume_s; /* the end of the backoff */
    double look_s;   /* when to look in the queue although nothing was written */
    double poll_s;   /* when to ask for commands while something is open, if no message has */
    double report_s; /* when to ask whatever else is sent, and say what the record holds */
    unsigned writes_seen;

    struct error cause; /* of the last failure; empty once the receiver answers */
    double cause_logged_s, rejection_logged_s, commands_logged_s;
    bool down_logged;
    int64_t delivered_s; /* Unix time; 0 if nothing has been delivered in this run */
};

/* route_stop() is needed also when this fails. */
MUST_CHECK bool route_start(struct route *route, sd_event *loop, struct patient *patient,
                            const struct receiver_settings *receiver, struct error *error);

/* Abandons what is on its way, which stays in the outbox. */
void route_stop(struct route *route);

/* Starts the next request, if one is due. */
void route_tick(struct route *route);

/* Ends the backoff, and the wait for the next poll. */
void route_hurry(struct route *route);

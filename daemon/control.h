/*
 * The Unix socket that breathctl talks to. It is of type SOCK_SEQPACKET, and each packet is one
 * JSON object: a request has a "command", and its reply has an "error" if it failed. Whoever may
 * write to the socket file may use it.
 */
#pragma once

#include "daemon/loop.h"
#include "uplink/json.h"

enum {
    CONTROL_MAX_CLIENTS = 16,
    CONTROL_MAX_REQUEST_BYTES = 16384, /* setup's account of the machine takes up to half */
};

struct client {
    struct control *control;
    sd_event_source *watch; /* NULL while this place is free; it owns the socket */
    bool streaming;
    bool has_sensor; /* breathctl setup has borrowed it, for as long as this connection lasts */
};

struct control {
    sd_event *loop;
    const char *path;
    /* Returns a new reference to the reply to one packet. */
    json_t *(*answer)(void *context, struct client *client, const char *packet, size_t size);
    void *context;
    sd_event_source *watch;
    struct client clients[CONTROL_MAX_CLIENTS];
};

MUST_CHECK bool control_start(struct control *control, struct error *error);
void control_stop(struct control *control);

/* Never waits: a client that has fallen behind is disconnected. */
void control_send(struct client *client, const json_t *packet);

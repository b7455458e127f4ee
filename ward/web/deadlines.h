/*
 * Ends connections that take too long. libmicrohttpd minds only silence, so a client that sends a
 * byte now and then could keep its place for ever. Any thread may call these.
 */
#pragma once

#include <pthread.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAX_CONNECTIONS = 256 /* with the largest body each, that is 256 MiB */
};

struct deadline {
    int fd;
    _Atomic int64_t start_s; /* of the present request, or of the wait for it; 0 if not in use */
    _Atomic size_t bytes;    /* of its body and of its answer */
};

/* Start it as {PTHREAD_MUTEX_INITIALIZER}. */
struct deadlines {
    pthread_mutex_t mutex; /* keeps a socket from being closed while it is shut down */
    struct deadline of[MAX_CONNECTIONS];
};

/* For a new connection. NULL if there is no room, and it is then shut down. */
struct deadline *deadlines_add(struct deadlines *deadlines, int fd);

/* Before its socket is closed. This and the next two take NULL. */
void deadlines_remove(struct deadlines *deadlines, struct deadline *deadline);

/* Each KiB earns a second. */
void deadline_add_bytes(struct deadline *deadline, size_t bytes);

/* For the next request on the same connection. */
void deadline_restart(struct deadline *deadline);

void deadlines_enforce(struct deadlines *deadlines);

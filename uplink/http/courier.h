/*
 * Posts to one receiver, one message at a time, and never blocks. Between messages it holds two
 * file descriptors and an OAuth2 token, and causes no wake-ups.
 */
#pragma once

#include "base/settings/receiver.h"
#include "uplink/http/outcome.h"

struct courier;

/* Copies the settings. The process must ignore SIGPIPE. */
MUST_CHECK struct courier *courier_new(const struct receiver_settings *receiver,
                                       struct error *error);

/* Abandons a message on its way. Takes NULL. Stop watching courier_fd() first. */
void courier_free(struct courier *courier);
DEFINE_AUTO(struct courier *, courier_free)

/* Call courier_run() whenever this is readable; timeouts come through it too. It never changes. */
int courier_fd(const struct courier *courier);

/* From courier_post() until courier_run() has given the outcome. */
bool courier_is_busy(const struct courier *courier);

/*
 * Starts an attempt, on a courier that is not busy, and copies both texts. Any failure comes from
 * courier_run(). The signature bears the system's real time, even in a simulation.
 */
void courier_post(struct courier *courier, const char *message_id, const char *body);

/* Does what can be done now. True, with the outcome, when the attempt has ended. */
MUST_CHECK bool courier_run(struct courier *courier, struct outcome *outcome);

/* The body of a 2xx from a receiver that may give commands. */
struct answer {
    char *body; /* NULL unless it had one that was signed; not terminated */
    size_t size;
    struct error doubt; /* why a body that speaks of commands was not believed; else empty */
};

/* The answer of the attempt that has just ended. It lasts until the next courier_post(). */
const struct answer *courier_answer(const struct courier *courier);

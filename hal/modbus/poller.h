/* Polls a concentrator, and keeps a coil set, on a thread of its own. No call here waits on it. */
#pragma once

#include "base/error.h"
#include "base/records.h"
#include "base/settings/modbus.h"

struct poller;

enum poller_news {
    POLLER_NOTHING,     /* wait until the fd is readable */
    POLLER_READING,     /* the reading holds every value of the register map */
    POLLER_PARTIAL,     /* a reading too, but a value was refused or is absurd: see the error */
    POLLER_FAILED,      /* the device did not answer, twice over: see the error */
    POLLER_COIL_SET,    /* the coil is as poller_keep_coil() asked */
    POLLER_COIL_FAILED, /* see the error */
};

/*
 * Polls at once and then at every interval, and reconnects by itself. With an empty register map
 * it only keeps the coil. NULL only if the settings cannot work.
 */
MUST_CHECK struct poller *poller_start(const struct modbus_settings *settings, struct error *error);

/* NULL is allowed. A change of the coil that is still due gets a moment to go out. */
void poller_stop(struct poller *poller);
DEFINE_AUTO(struct poller *, poller_stop)

/* The poller owns it. Whenever it is readable, take news until POLLER_NOTHING. */
int poller_fd(const struct poller *poller);

/* Every poll gives news, so a lasting fault is repeated. Only the newest of each kind is kept. */
MUST_CHECK enum poller_news poller_take(struct poller *poller, struct concentrator_reading *reading,
                                        struct error *error);

/* Writes the coil now, and again at every poll, since a device forgets it when it loses power. */
void poller_keep_coil(struct poller *poller, int unit_id, int address, bool on);

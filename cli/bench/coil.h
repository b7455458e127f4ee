/*
 * A Modbus coil that cannot be left on.
 *
 * A guard process owns the link. The coil is on only until a deadline that its user keeps
 * renewing, and goes off when the user's end of their socket closes. So it is released whether the
 * user exits, crashes, is killed, hangs or is suspended, with no signal handler to depend on. Nor
 * does a slow reply hold up sampling.
 */
#pragma once

#include <sys/types.h>

#include "base/error.h"
#include "base/settings/modbus.h"

struct coil {
    struct link_settings link;
    int unit_id; /* 0 is the link's own */
    int address;
    pid_t guard; /* 0 while there is none */
    int fd;      /* readable when something has gone wrong: call coil_stop() to learn what */
};

/* Set the first three fields, and call it before any thread starts. The coil has been set off. */
MUST_CHECK bool coil_start(struct coil *coil, struct error *error);

/* On until then by system_steady_s(), in place of any earlier deadline; 0 is off. Never blocks. */
void coil_hold_until(const struct coil *coil, double deadline_s);

/* Waits until the coil is off. False if it may not be, or if an earlier write failed. */
MUST_CHECK bool coil_stop(struct coil *coil, struct error *error);

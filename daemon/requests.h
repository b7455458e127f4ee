/* The commands of the control socket. */
#pragma once

#include "daemon/control.h"

/* Carries out one packet for a struct daemon, and returns a new reference to its reply. */
MUST_CHECK json_t *requests_answer(void *daemon, struct client *client, const char *packet,
                                   size_t size);

/* The commands of the control socket. */
#pragma once

#include "daemon/control.h"

/* Carries out one packet, and returns a new reference to its reply. */
MUST_CHECK json_t *requests_answer(struct client *client, const char *packet, size_t size);

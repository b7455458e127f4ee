/* How things are now: for systemctl status and for breathctl status. */
#pragma once

#include "uplink/json.h"

struct daemon;

/* Keeps systemd's status line up to date. */
void status_tick(struct daemon *daemon);

/* A new reference. */
json_t *status_json(const struct daemon *daemon);

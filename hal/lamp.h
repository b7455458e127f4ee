/* The lamp or buzzer that shows an open alert. */
#pragma once

#include "base/error.h"
#include "base/settings/lamp.h"

struct poller;

/*
 * Never blocks, and does nothing if no lamp is set. A coil is handed to `poller`, whose news tells
 * how that went; `poller` is NULL where there is no Modbus link.
 */
MUST_CHECK bool lamp_set(const struct lamp_settings *settings, struct poller *poller, bool on,
                         struct error *error);

/* The bench ventilator's loop. */
#pragma once

#include "cli/ventilator/session.h"

/* Ventilates until the time is up, or a key or a signal says so. The rig stays open. */
MUST_CHECK bool session_run(struct session *session, struct error *error);

/* setup's record, on its way to the daemon. */
#pragma once

#include "cli/setup/session.h"

/*
 * Leaves the record so far beside the database, locked. However setup then ends, the lock goes, and
 * the daemon stores the record at once or when it next starts.
 */
void record_leave(struct setup_session *session);

/* Hands the record to the daemon. It fails with the cause, and a record that was left then stays.
 */
MUST_CHECK bool record_store(struct setup_session *session, struct error *error);

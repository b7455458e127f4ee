/*
 * Tells again of a case that is due and that nobody attends to: it has no owner, or an alert that
 * no nurse has seen, or an urgent alert and a patient who does not answer.
 */
#pragma once

#include "ward/notify/bulletin.h"

/*
 * First a reminder, then an escalation, then that again each day. Each waits for its time after the
 * one before, so an outage delays them and never makes them come together.
 */
void reminders_find(struct store *db, struct bulletin *news, int64_t now_s);

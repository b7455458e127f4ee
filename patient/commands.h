/* What a receiver asks of the patient's record. Each command is applied or refused once. */
#pragma once

#include "patient/faults.h"

/*
 * Carries out the commands in an answer whose signature has been checked. A command's effect, the
 * record of its id and the message with its result commit together. False if some had to be
 * passed over without a result.
 */
MUST_CHECK bool commands_take(struct patient *patient, const char *receiver, const char *answer,
                              size_t size, struct error *error);

/* A new reference to a poll, or NULL while nothing is open. `key` differs from one to the next. */
MUST_CHECK json_t *commands_poll(struct patient *patient, const char *key);

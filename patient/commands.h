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

/* Whether a poll can say what the record holds: its clock and patient are sure, and it is current.
 */
bool commands_can_report(const struct patient *patient);

/* A new reference to a poll, or NULL if the store fails. `key` differs from one to the next. */
MUST_CHECK json_t *commands_poll(struct patient *patient, const char *key);

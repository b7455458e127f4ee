/*
 * Things wrong with the equipment. A part reports or clears a fault as often as it likes; there is
 * one event when it opens and one when it ends, and one that lasts becomes a technical
 * alert. A fault that keeps coming back must stay away ever longer before it counts as ended.
 */
#pragma once

#include "patient/patient.h"

/* Takes up the technical alerts that were open when the daemon last stopped. */
void faults_start(struct patient *patient);

/* The text is the cause, and the status shows the newest. Neither call touches the database. */
void fault_report(struct patient *patient, enum notice_kind kind, const char *format, ...)
    PRINTF_LIKE(3, 4);
void fault_clear(struct patient *patient, enum notice_kind kind);

/* Raises and ends technical alerts. */
void faults_tick(struct patient *patient);

bool fault_is_open(const struct patient *patient, enum notice_kind kind);

/* A new array of the open ones: code, sentence, remedy and since. */
MUST_CHECK json_t *faults_json(const struct patient *patient);

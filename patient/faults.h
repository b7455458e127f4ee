/*
 * Things wrong with the equipment. A part reports or clears a fault as often as it likes; there is
 * one event when it opens and one when it ends, and one that lasts becomes a technical
 * alert. A fault that keeps coming back must stay away ever longer before it counts as ended.
 */
#pragma once

#include "patient/patient.h"

struct fault {
    char sentence[512];      /* the problem and its newest cause */
    bool present;            /* as last reported */
    bool open;               /* it has not ended */
    bool logged;             /* in this run of the daemon */
    double opened_s, gone_s; /* on the steady clock */
    double settle_s;         /* how long it must be gone */
};

struct faults {
    struct patient *patient;
    struct fault all[NOTICE_KINDS];
};

/* Takes up the technical alerts that were open when the daemon last stopped. */
void faults_start(struct faults *faults);

/* The text is the cause, and the status shows the newest. Neither call touches the database. */
void fault_report(struct faults *faults, enum notice_kind kind, const char *format, ...)
    PRINTF_LIKE(3, 4);
void fault_clear(struct faults *faults, enum notice_kind kind);

/* Raises and ends technical alerts. */
void faults_tick(struct faults *faults);

bool fault_is_open(const struct faults *faults, enum notice_kind kind);

/* A new array of the open ones: code, sentence, remedy and since. */
MUST_CHECK json_t *faults_json(const struct faults *faults);

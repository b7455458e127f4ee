/* setup's reader with the daemon's own monitor behind it, and what that has found. */
#pragma once

#include "base/civil.h"
#include "cli/setup/dialog.h"
#include "cli/setup/reader.h"

/* How long the technician counts for. */
static const double COUNT_S = MINUTE_S;

struct breath_listener {
    struct setup_reader *reader;
    struct phase phase; /* the latest; its duration is 0 before the first */
    struct oxygen_view view;
    double *wave_pa; /* these two are the latest phase's, and `shown` points to them */
    double breaths_s[WAVEFORM_MAX_BREATHS];
    struct waveform_phase shown; /* empty if that phase had nothing to analyse */
    int quiet_phases,
        machine_phases; /* in a row: with nothing at all, and with the machine alone */
    struct {
        double from_s;           /* infinite until the technician counts */
        double rated_s, breaths; /* of that minute, the time with a rate, and the breaths in it */
    } count;
};

/* It must not be moved afterwards. */
void listener_init(struct breath_listener *listener, struct setup_session *session);
void listener_finish(struct breath_listener *listener);

/*
 * Asks a question. The sensor is read meanwhile, so that the monitor keeps time with the machine.
 * If it stops giving samples, this returns true with no answer. A rehearsal's time stands still.
 */
MUST_CHECK bool listener_ask(struct breath_listener *listener, struct typed_answer *answer,
                             const char *question, struct error *error);

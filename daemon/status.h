/* How things stand now: for the journal, for systemctl status and for breathctl status. */
#pragma once

#include "base/cleanup.h"
#include "base/records.h"
#include "uplink/json.h"

struct daemon;

struct status {
    struct phase phase;      /* the latest; its duration is 0 before the first */
    double phase_end_s;      /* on the steady clock */
    double rate_bpm, rate_s; /* the latest rate and its steady time, which is 0 before the first */
    double state_lasted_s;   /* how long the state has been that of the latest phase */
    double reason_lasted_s;  /* and how long the reason has */
    int logged_state;        /* an enum therapy_state plus 1; 0 before the first line */
    double started_s;        /* on the real steady clock */
    double line_s;           /* when `line` was last made */
    char line[200];
};

/* Logs a change of state that holds, and reports a sensor that is stuck or saturated. */
void status_phase(struct daemon *daemon, const struct phase *phase);

/* Keeps systemd's status line up to date. */
void status_tick(struct daemon *daemon);

bool status_machine_is_off(const struct status *status);

/* New references. The first is null before there is a phase. */
MUST_CHECK json_t *status_phase_json(const struct daemon *daemon, bool with_waveform);
MUST_CHECK json_t *status_json(const struct daemon *daemon);

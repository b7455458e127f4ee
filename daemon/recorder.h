/*
 * Puts what is measured into its slot: keeps a phase at every interval, adds up the time in each
 * state, and closes slots as they end. While the date or the patient is in doubt, it holds all
 * back.
 */
#pragma once

#include "daemon/held.h"
#include "storage/measures.h"

struct daemon;

enum {
    /* A slot closes with the first phase after it. With no sensor, this long after its end. */
    SLOT_GRACE_S = 300
};

struct recorder {
    struct open_slot open; /* its end is 0 until there is a slot */
    double saved_s;        /* its `until_s` when it was last saved */
    struct held held;
};

/* Loads where recording had got to. */
void recorder_start(struct daemon *daemon);

/* The clock has become trusted, or the settings have changed. */
void recorder_resume(struct daemon *daemon);

void recorder_add(struct daemon *daemon, const struct observation *observation);

/* Places what was held, and closes the slots that ended `grace_s` ago or more. */
void recorder_tick(struct daemon *daemon, double grace_s);

/* Saves the open slot. */
void recorder_stop(struct daemon *daemon);

/* Forgets the open slot and all that is held, unsaved. */
void recorder_forget(struct recorder *recorder);

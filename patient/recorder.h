/*
 * Puts what is measured into its slot: keeps a phase at every interval, adds up the time in each
 * state, and closes slots as they end. While the date or the patient is in doubt, measurements wait
 * in `pending`; while it is only the date, they are on the disk too.
 */
#pragma once

#include "patient/faults.h"
#include "patient/pending.h"
#include "patient/slot_oximetry.h"

enum {
    /* A slot closes with the first phase after it. With no sensor, this long after its end. */
    SLOT_GRACE_S = 300
};

struct recorder {
    struct patient *patient;
    double saved_s;           /* the open slot's `until_s` when it was last saved */
    enum therapy_state state; /* of the last phase that was placed */
    struct oximeter_minute oximeter;
    struct pending pending;
    size_t unsaved; /* how many of the newest that are pending are not yet on the disk */
    bool dating; /* undated measurements may be on the disk, until the next tick has dated them */
};

/* Loads where recording had got to. */
void recorder_start(struct recorder *recorder);

/* The clock has become trusted, or the settings have changed. */
void recorder_resume(struct recorder *recorder);

void recorder_add(struct recorder *recorder, const struct observation *observation);

/* Gives it what a reader has just measured. A mean weighs all readings alike, so keep one pace. */
void recorder_add_readings(struct recorder *recorder, const struct signal_reading *readings,
                           size_t count);

/*
 * Gives it what an oximeter has just measured: every 1 to 4 s, or once for a spot check. Either
 * value may be NAN. Nothing is written until a minute's readings are together.
 */
void recorder_add_oximetry(struct recorder *recorder, double spo2_percent, double pulse_bpm);

/* Places what is pending, and closes the slots that ended `grace_s` ago or more. */
void recorder_tick(struct recorder *recorder, double grace_s);

/* Saves the open slot, and what has no date yet. */
void recorder_stop(struct recorder *recorder);

/* Forgets the open slot and all that is pending, unsaved. */
void recorder_forget(struct recorder *recorder);

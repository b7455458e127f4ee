/*
 * Which oximeter is this patient's, and whether it still serves: a flat battery is a fault, and a
 * habit of wearing it that stops is a notice. Its readings go to the recorder.
 */
#pragma once

#include "patient/faults.h"
#include "storage/oximeter.h"

struct oximeter_watch {
    struct patient *patient;       /* the caller sets it; the rest starts as zero */
    struct paired_oximeter paired; /* as of the last tick */
    unsigned writes;               /* the patient's, when that was read */
    double judge_s;                /* when the habit is next judged, on the steady clock */
};

/* `address` replaces any other, and "" is none. The patient's habit outlasts a replacement. */
MUST_CHECK bool oximeter_watch_pair(struct oximeter_watch *watch, const char *address,
                                    struct error *error);

/* Reads `paired` again after any write, so it is empty once a new patient has erased the record. */
void oximeter_watch_tick(struct oximeter_watch *watch);

/* The oximeter has just given a valid reading. */
void oximeter_watch_note_worn(struct oximeter_watch *watch);

/* What it says of its battery. The level may be NAN. */
void oximeter_watch_note_battery(struct oximeter_watch *watch, double percent, bool is_charging);

/*
 * Follows when breathing was last seen and when the gateway was running. It sends the "no breathing
 * seen" notice, and reports a gateway that has power only with the machine. Times are Unix time.
 */
#pragma once

#include "patient/faults.h"
#include "trend/break_habit.h"

/* From the breaks that are stored, and from what a receiver gave. */
struct break_habit no_breathing_habit(struct store *store, const struct presence *presence);

/* The gateway is running at `time_s`. Call it before closing the slots that ended by then. */
void no_breathing_advance(struct patient *patient, double time_s);

/* Call no_breathing_advance() with the same start first. */
void no_breathing_add_phase(struct patient *patient, const struct phase *phase, double start_s);

/* Sends the notice if it is due. Call it only when no measurement is waiting to be placed. */
void no_breathing_tick(struct patient *patient);

/* Tells the receivers that an open notice is over because the patient has left. */
void no_breathing_close(struct transaction *work);

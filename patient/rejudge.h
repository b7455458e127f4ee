/* Judges the stored slots again, after some have gained or lost a rate. */
#pragma once

#include "patient/patient.h"

/*
 * The verdicts and episodes become those of a gateway that had these rates all along. It tells only
 * of an episode that is still open, and of which the receivers have not heard. It ends no alert.
 */
void rejudge_from(struct transaction *work, struct slot_id first);

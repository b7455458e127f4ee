/* The end of a slot: its rate, the verdict on it, and the messages that follow from that. */
#pragma once

#include "patient/patient.h"

/* Closes the open slot in one transaction, which also stores `next` as the open one. */
void slot_end(struct patient *patient, const struct open_slot *next);

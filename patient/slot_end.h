/* The end of a slot: its rate, the verdict on it, and the messages that follow from that. */
#pragma once

#include "patient/slot_rates.h"

/* Closes the open slot in one transaction, which also stores `next` as the open one. */
enum rate_origin slot_end(struct patient *patient, const struct open_slot *next);

/* The end of a slot: its rate, the verdict on it, and the messages that follow from that. */
#pragma once

#include "storage/measures.h"

struct daemon;

/* All in one transaction, which also opens `next`. The rules' state comes from the database. */
void judge_slot(struct daemon *daemon, const struct slot *tally, const struct open_slot *next);

/* The part of the patient's past that a receiver gave, and that this gateway did not measure. */
#pragma once

#include "sql/store.h"
#include "trend/slot.h"

/* The receiver's name for the patient, or an empty text. */
void store_given_record(struct store *store, char *record, size_t size);
void store_put_given_record(struct store *store, const char *record, double usual_break_h);

/* The usual break that the patient's earlier gateway had learnt, or NAN. */
double store_given_break_h(struct store *store);

/* Takes from `given` only what is not known of that slot. True if its rate was taken. */
bool store_fill_slot(struct store *store, const struct slot *given);

/* Makes all that was given unknown again. Returns the first slot that lost a rate, or INT64_MAX. */
int64_t store_withdraw_given(struct store *store);

/* Of the last new baseline that was asked of this gateway, or 0. */
int64_t store_own_rebaseline_s(struct store *store);

/* The number of the newest slot whose rate was given; 0 if there is none. */
int64_t store_last_given_rate(struct store *store);

/*
 * Marks the verdicts as inside one episode that has not ended. It runs from the first of
 * `since_day` or later that is inside one, and at the latest from the slot `by_number`.
 */
void store_continue_episode(struct store *store, int32_t since_day, int64_t by_number);

/* Deletes the episodes that this slot or a later one opened. */
void store_drop_episodes_from(struct store *store, int64_t slot_number);

/* The three ways in which rows leave the database. Each needs a transaction, but for the scrub. */
#pragma once

#include "sql/store.h"

/*
 * Days are counted in stored slots and not on the clock, so that a wrong clock cannot wipe the
 * history. Undelivered alerts always stay. Returns how many undelivered routine messages went.
 */
int store_prune(struct store *store, int phases_days, int history_days, int unsent_days);

/*
 * The clock has proved to have been ahead. Moves the rates of what is dated after `now_s`
 * to the table `misdated`, and drops their verdicts and unsent summaries.
 */
void store_rewind(struct store *store, int64_t now_s);

/* Empties every table but that of open technical alerts, which are about the gateway. */
void store_erase(struct store *store);

/* After the erasure is committed: leaves nothing of it in the file or its log. */
MUST_CHECK bool store_scrub(struct store *store, struct error *error);

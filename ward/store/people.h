/* Admitting and discharging people, and their details. */
#pragma once

#include "sql/sql.h"
#include "ward/person.h"
#include "ward/search.h"

/* Returns the new person's number. */
int64_t people_admit(struct store *db, const struct person *person, int64_t now_s);

/* From then on no gateway changes the person's name or identifier. */
void people_save(struct store *db, int64_t number, const struct person *person, int64_t now_s);

MUST_CHECK bool people_load(struct store *db, int64_t number, struct person *person);

/*
 * The next after `after`, other than `self`, who may be the same person; or 0. They have the same
 * identifier, or the same name and no date of birth that tells them apart. Call listing_refresh()
 * first.
 */
int64_t people_find_alike(struct store *db, const struct person *person, int64_t self,
                          int64_t after);

/* Fills `found` with the numbers of at most that many, other than `self`, and returns how many. */
size_t people_search(struct store *db, const struct search *search, int64_t self, int64_t *found,
                     size_t most);

/* The next record after `after` that was joined to this one, or 0. */
int64_t people_next_joined(struct store *db, int64_t number, int64_t after);

/* Adds an entry to the person's history. */
void people_note_change(struct store *db, int64_t number, const char *type, const char *who,
                        const char *sentence, const char *note, int64_t now_s);

/* Frees the person's gateway, and ends a pause. */
void people_discharge(struct store *db, int64_t number, const char *reason, int64_t now_s);

/* For someone who is no longer monitored. They come back if their gateway goes on after all. */
void people_take_off_list(struct store *db, int64_t number, const char *reason, int64_t now_s);

void people_readmit(struct store *db, int64_t number);

struct person_key people_discharge_reason(struct store *db, int64_t number);

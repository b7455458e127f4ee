/* Admitting and discharging people, and their details. */
#pragma once

#include "sql/sql.h"
#include "ward/person.h"

/* Returns the new person's number. */
int64_t people_admit(struct store *db, const struct person *person, int64_t now_s);

/* From then on no gateway changes the person's name or identifier. */
void people_save(struct store *db, int64_t number, const struct person *person, int64_t now_s);

MUST_CHECK bool people_load(struct store *db, int64_t number, struct person *person);

/*
 * The next after `after` who may be the same person, or 0. They have the same identifier, or the
 * same name and no date of birth that tells them apart. Call listing_refresh() first.
 */
int64_t people_find_alike(struct store *db, const struct person *person, int64_t after);

/* Frees the person's gateway, and ends a pause. */
void people_discharge(struct store *db, int64_t number, const char *reason, int64_t now_s);

/* For someone who is no longer monitored. They come back if their gateway goes on after all. */
void people_take_off_list(struct store *db, int64_t number, const char *reason, int64_t now_s);

void people_readmit(struct store *db, int64_t number);

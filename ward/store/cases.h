/* Opening, owning and closing cases. See schema/2/cases.sql. */
#pragma once

#include "sql/sql.h"
#include "ward/contact.h"
#include "ward/record.h"

/* Puts each new clinical concern, and each review that has come due, in its person's case. */
void cases_gather(struct store *db, int64_t now_s);

/*
 * Of the person's open case, or else the last. A join or a struck outcome can leave several open,
 * which are worked through one after another.
 */
struct case_state cases_state(struct store *db, int64_t person);

/* Notes who first saw the person's alerts. That nurse takes a case that has no owner. */
void cases_see(struct store *db, int64_t person, bool only_rate_alerts, const char *who,
               int64_t now_s);

/* Adds it to the open case. With none, anything but a note with no outcome opens one. */
void cases_record(struct store *db, int64_t person, const struct case_entry *entry);

/* Takes away all that the entry did, so that a case which it closed is open again. */
void cases_strike(struct store *db, int64_t serial, const char *who, const char *reason,
                  int64_t now_s);

/* A discharge is the outcome of whatever is open, and drops the planned reviews. */
void cases_end_with_discharge(struct store *db, int64_t person, int64_t now_s);

/*
 * After two records have parted, each keeps the entries that were made on its page. An alert that
 * was in the other's case is news again.
 */
void cases_part(struct store *db, int64_t person, int64_t other);

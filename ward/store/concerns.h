/* The gateway's notices, followed by their ids from opening to end. See schema/2/concerns.sql. */
#pragma once

#include "sql/sql.h"
#include "ward/record.h"
#include "ward/store/incoming.h"

/* What one message says of one concern. The texts point into the message. */
struct mention {
    const char *id, *kind, *title, *group, *sentence, *remedy;
    int64_t level, told_s;
    bool is_open, ends_when_acknowledged;
    bool is_unknown; /* the message tells of no notice, and stands for one itself */
};

/* Takes the notice that a message is about. The id is NULL if it has none. */
struct mention concerns_take_notice(struct store *db, int64_t stretch,
                                    const struct incoming *message);

/*
 * The stretch that the message's notice belongs to. That is the message's own, unless it ends a
 * notice that only an earlier patient of the gateway had, as happens after new-patient.
 */
int64_t concerns_stretch_of(struct store *db, int64_t stretch, const struct incoming *message);

/* Takes what a summary lists as open, which ends the concerns that it leaves out. */
void concerns_take_list(struct store *db, int64_t stretch, const struct incoming *message);

/* For the message with the patient's newest status. A stand-in goes with the status that gave it.
 */
void concerns_take_stand_in(struct store *db, int64_t stretch, const struct incoming *message);

/* Marks the record's concerns as seen, at the levels that it has. */
void concerns_acknowledge(struct store *db, const struct ward_record *record, const char *by,
                          int64_t now_s);

/* Only the alerts that a new baseline will close, so that they do not end unseen. */
void concerns_acknowledge_rate_alerts(struct store *db, const struct ward_record *record,
                                      const char *by, int64_t now_s);

/* Alerts, notices and faults, followed by their ids from opening to end. */
#pragma once

#include "sql/sql.h"
#include "ward/record.h"
#include "ward/store/incoming.h"

/* What a message's type says. */
struct type_meaning {
    bool is_known; /* as a stage of an alert, a notice or a fault; the rest is set only then */
    enum concern_kind kind;
    const char *subject; /* the key in "data" of the object that has the id */
    bool is_end;
    bool is_worse;
};

struct type_meaning concerns_meaning_of(const char *type);

/* Takes a stage, or what a summary lists as open. False if the message is neither. */
bool concerns_take(struct store *db, int64_t patient, const struct incoming *message);

/* Keeps a message that no other will end on the list, until it is acknowledged. */
void concerns_take_single(struct store *db, int64_t patient, const struct incoming *message);

/* Marks the record's concerns as seen, at the levels that it has. */
void concerns_acknowledge(struct store *db, const struct ward_record *record, const char *by,
                          int64_t now_s);

/* Only the alerts that a new baseline will close, so that they do not end unseen. */
void concerns_acknowledge_rate_alerts(struct store *db, const struct ward_record *record,
                                      const char *by, int64_t now_s);

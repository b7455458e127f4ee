/*
 * Why messages of a gateway are missing here, or may be. A loss is certain if only the gateway or
 * the ward can have caused it, and only then does it bear on a patient. Anyone can cause the
 * others, so they take bounded room and few writes.
 */
#pragma once

#include "sql/sql.h"

enum loss_cause {
    LOSS_CLOCK,
    LOSS_UNREADABLE,
    LOSS_NOT_STORED,
    LOSS_RESTORED,
    LOSS_OLD_SIGNATURE,
    LOSS_WRONG_SECRET,
    LOSS_REVOKED,
    LOSS_UNKNOWN_GATEWAY,
    LOSS_CAUSES,
};

struct loss_words {
    const char *key;
    bool is_certain;
    const char *headline;
    const char *for_nurses; /* NULL unless it is certain */
    const char *remedy;
};

extern const struct loss_words loss_words[LOSS_CAUSES];

/* LOSS_CAUSES for a key that is not known. */
enum loss_cause loss_cause_of(const char *key);

/* In place of an id, for the gateways that a restore may have forgotten. */
#define UNNAMED_GATEWAYS ""

struct loss {
    const char *gateway;
    enum loss_cause cause;
    const char *detail, *address; /* either may be "" */
    int64_t first_s, last_s;
    int64_t sequence; /* of the message that is missing, or 0 */
};

/* Opens or prolongs one, at its `last_s`. */
void losses_note(struct store *db, const struct loss *loss);

/*
 * A message has been taken. That ends every refusal but that of a later message, since only the
 * same or a later one tells how the patient was by then.
 */
void losses_end_refusals(struct store *db, const char *gateway, int64_t sequence);

/* A summary lists all that is open, so it ends every doubt from before it but a wrong clock. */
void losses_end_by_summary(struct store *db, const char *gateway, int64_t made_s);

void losses_end(struct store *db, const char *gateway, enum loss_cause cause);

/* A bit for each cause of a certain one that is open. */
unsigned losses_certain_of(struct store *db, const char *gateway);

/* How many of that cause are open, and were last met after `since_s`. */
int64_t losses_count(struct store *db, enum loss_cause cause, int64_t since_s);

/* Those that a technician can mend, the certain ones first. The texts last only for the visit. */
typedef void loss_visitor(const struct loss *loss, void *context);
void losses_visit(struct store *db, int64_t now_s, loss_visitor *visit, void *context);

void losses_expire(struct store *db, int64_t now_s);

/* Whether a signature comes for the first time. It is remembered until its time has passed. */
bool losses_note_signature(struct store *db, const char *signature, int64_t signed_s,
                           int64_t now_s);

/*
 * For a rightly signed request: whether it cannot be a replay of one that is forgotten, because its
 * time or its message's sequence is greater than any before.
 */
bool losses_note_signed(struct store *db, const char *gateway, int64_t signed_s, int64_t sequence);
void losses_note_taken(struct store *db, const char *gateway, int64_t sequence);

/*
 * What nurses do, and its way to the gateway, which docs/integrator/commands.md describes. A
 * command is "pending", and then "applied", "refused" or "expired". One that the gateway has no
 * part in, such as a note, is "local".
 */
#pragma once

#include "sql/sql.h"
#include "ward/record.h"
#include "ward/store/incoming.h"

enum {
    COMMAND_NOTE_MAX_BYTES = 255, /* what a gateway takes */
    /* A gateway that has not asked for this long is away, and the reason may have passed. */
    COMMAND_LIFETIME_H = 24,
};

struct nurse_action {
    const char *type; /* such as "acknowledge"; pages/history_card.c has them all */
    const char *who;  /* empty if the ward does it by itself */
    const char *note;
    bool is_for_gateway;
    const char *sentence; /* for the history; may be NULL */
    const json_t *fields; /* the command's own; NULL for one that is about what is open */
};

/* Without `fields`, it tells the gateway that the nurse has seen what is open. Returns its serial.
 */
int64_t commands_add(struct store *db, const struct ward_record *record,
                     const struct nurse_action *action, int64_t now_s);

/* Whether one of this type is on its way, or was refused within a command's lifetime. */
bool commands_must_wait(struct store *db, int64_t stretch, const char *type, int64_t now_s);

/* A new array of those to put in the answer to a gateway, oldest first. */
MUST_CHECK json_t *commands_pending(struct store *db, const char *gateway, int64_t now_s);

/* For command.applied and command.refused. A result that comes late still counts. */
void commands_take_result(struct store *db, const struct incoming *message);

void commands_expire(struct store *db, int64_t now_s);

/* Which commands a gateway takes. Each takes fewer than the one before. */
enum command_uptake {
    UPTAKE_ALL,     /* also for one that has not spoken yet */
    UPTAKE_LIMITS,  /* release 1.1.0: it takes no other part of a prescription, and no past */
    UPTAKE_DOUBTED, /* the same, but it has been given commands and has not answered */
    UPTAKE_NOT_ALLOWED,
    UPTAKE_TOO_OLD,
};

enum command_uptake commands_uptake(struct store *db, const char *gateway);

/* What that means, for a nurse or a technician. NULL for UPTAKE_ALL. */
extern const char *const uptake_sentences[];

/* Keeps what any message says of this. If it takes none, those that wait for it have failed. */
void commands_note_uptake(struct store *db, const struct incoming *message);

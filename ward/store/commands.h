/*
 * What nurses do, and its way to the gateway, which docs/commands.md describes. A command is
 * "pending", and then "applied", "refused" or "expired". One that the gateway has no part in, such
 * as a note, is "local".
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
    const char *who, *note;
    struct rate_limits limits; /* of set_limits; else NAN */
    bool is_for_gateway;
    const char *sentence; /* for the history; may be NULL */
};

/* It tells the gateway that the nurse has seen the patient's concerns that are open now. */
void commands_add(struct store *db, const struct ward_record *record,
                  const struct nurse_action *action, int64_t now_s);

/* A new array of those to put in the answer to a gateway, oldest first. */
MUST_CHECK json_t *commands_pending(struct store *db, const char *gateway, int64_t now_s);

/* For command.applied and command.refused. A result that comes late still counts. */
void commands_take_result(struct store *db, const struct incoming *message);

void commands_expire(struct store *db, int64_t now_s);

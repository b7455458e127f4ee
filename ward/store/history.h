/* What has happened to a patient: the gateway's messages, and what nurses did. */
#pragma once

#include "sql/sql.h"
#include "ward/store/concerns.h"

/* `mention` is what concerns_take_notice() made of the message. */
void history_take(struct store *db, int64_t stretch, const struct incoming *message,
                  const struct mention *mention);

/* The texts last only for the visit, and are empty where they do not apply. */
struct history_entry {
    int64_t time_s;
    const char *type; /* of a message or of a command */
    const char *topic, *sentence;
    const char *stage, *title, *group; /* of a concern: see schema/2/events.sql */
    const char *who, *note;
    const char *state;  /* of a command: see commands.h */
    const char *result; /* the gateway's words for a refusal */
    int64_t result_s;
    int64_t case_entry; /* the serial of the entry that this stands for, or 0 */
};

typedef void history_visitor(const struct history_entry *entry, void *context);

/* Newest first, and at most `max_entries`; with -1, all. */
void history_visit(struct store *db, int64_t person, int max_entries, history_visitor *visit,
                   void *context);

/* Adds the rebaselines to a timeline, for its charts. */
struct timeline;
void history_add_rebaselines(struct store *db, int64_t person, struct timeline *timeline);

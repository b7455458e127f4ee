/* The rows of `case_entries`. store/cases.h gives them their effect. */
#pragma once

#include "sql/sql.h"
#include "ward/contact.h"

/* In SQL: the rows of person ?1, and of the records that were joined to theirs. */
#define OF_PERSON "person IN (SELECT id FROM people WHERE id = ?1 OR joined_to = ?1)"

/* `case_id` is 0 for an entry with no case. */
void case_entries_add(struct store *db, int64_t person, int64_t case_id,
                      const struct case_entry *entry);

/* The entry lasts only for the call. */
typedef void case_entry_visitor(const struct case_entry *entry, void *context);

/* False if the person has no such entry. */
bool case_entries_visit_one(struct store *db, int64_t person, int64_t serial,
                            case_entry_visitor *visit, void *context);

/* Contacts and outcomes since that time, newest first. It leaves out those that are struck. */
void case_entries_visit_contacts(struct store *db, int64_t person, int64_t since_s,
                                 case_entry_visitor *visit, void *context);

/* The reviews that are still to come, soonest first. */
void case_entries_visit_reviews(struct store *db, int64_t person, case_entry_visitor *visit,
                                void *context);

static inline bool case_entry_can_be_struck(const struct case_entry *entry)
{
    return entry->type <= ENTRY_NOTE && !entry->struck_s;
}

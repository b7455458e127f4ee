/* Every gateway as the technicians see it. Nothing here tells who a patient is. */
#pragma once

#include "sql/sql.h"

/* In the order of the list. Those before GATEWAY_WORKING are work for a technician. */
enum gateway_state {
    GATEWAY_OVERDUE,
    GATEWAY_FAULTY,
    GATEWAY_AWAITED,
    GATEWAY_WORKING,
    GATEWAY_PAUSED, /* overdue, while its patient is away */
    GATEWAY_ON_SHELF,
    GATEWAY_REVOKED,
    GATEWAY_STATES,
};

/* The texts last only for the visit, and are empty where nothing is known. */
struct fleet_gateway {
    const char *id, *version, *note;
    enum gateway_state state;
    int64_t heard_s;
    int64_t person;    /* whom it monitors, or 0 */
    int64_t awaited_s; /* since when a patient has waited for it, or 0 */
    bool has_record;   /* of anyone, also one that has ended */
};

typedef void fleet_visitor(const struct fleet_gateway *gateway, void *context);

/* Visits the one with that id, or with NULL all of them. Call listing_refresh() first. */
void fleet_visit(struct store *db, const char *id, int64_t now_s, fleet_visitor *visit,
                 void *context);

/* False if the note is no longer that with this digest, because a colleague has changed it. */
MUST_CHECK bool fleet_replace_note(struct store *db, const char *id, const char *digest,
                                   const char *note);

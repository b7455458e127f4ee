/* Whose record each gateway keeps. See schema/2/stretches.sql. */
#pragma once

#include "sql/sql.h"
#include "ward/store/incoming.h"

/*
 * The message's stretch. A new one goes to the person who awaits the gateway, unless their
 * identifiers disagree. Otherwise it makes a person of its own, so that no alert is without one.
 */
int64_t stretches_find_or_add(struct store *db, const struct incoming *message);

/* The gateway's next new stretch is this person's. Their present one goes on until it comes. */
void stretches_await(struct store *db, int64_t person, const char *gateway, int64_t now_s);
void stretches_stop_awaiting(struct store *db, int64_t person);

/*
 * A nurse's word that the stretch is this person's, whatever identifier it has. It becomes their
 * present one, and any other ends. If it was another record's, that record is joined to this one.
 */
void stretches_attach(struct store *db, int64_t person, int64_t stretch, int64_t now_s);

/* Ends the person's stretch. A gateway that they await is still awaited. */
void stretches_detach(struct store *db, int64_t person, int64_t now_s);

/* Keeps all of `other` under `person`. The stretch that was heard last goes on. */
void stretches_join(struct store *db, int64_t person, int64_t other, int64_t now_s);

/* Gives a stretch back to the record that it came from, or to a new one. Returns its number. */
int64_t stretches_undo(struct store *db, int64_t stretch, int64_t now_s);

bool stretches_can_undo(struct store *db, int64_t person, int64_t stretch);

/* Undoes a join. False if `other` is not joined to the person. */
bool stretches_separate(struct store *db, int64_t person, int64_t other, int64_t now_s);

/* A nurse's word that the identifier means the person. False if the stretch now has another. */
bool stretches_confirm(struct store *db, int64_t stretch, const char *identifier);

/* Whether a stretch of the person gives an identifier, unconfirmed, that disagrees with this one.
 */
bool stretches_name_another(struct store *db, int64_t person, const char *identifier);

/* The texts last only for the visit. */
struct record_stretch {
    int64_t id, person;
    const char *gateway, *label, *identifier;
    int64_t first_s, last_s; /* of its messages, up to its end */
    bool is_live;
    bool is_attached;  /* it did not make its person itself */
    int64_t came_from; /* the record that brought it in a join, or 0 */
};

typedef void stretch_visitor(const struct record_stretch *stretch, void *context);

/* The present one first, and then the newest. */
void stretches_visit(struct store *db, int64_t person, stretch_visitor *visit, void *context);

/* 0 if there is no such stretch. */
int64_t stretches_person(struct store *db, int64_t stretch);

/* Whose a gateway is. Each number is 0 where there is none. */
struct gateway_use {
    char id[72];
    int64_t awaited_by;
    int64_t stretch, person, ended_s; /* of the record that it keeps */
};

/* An enrolled gateway, by its id in any letter case. */
MUST_CHECK bool stretches_find_gateway(struct store *db, const char *typed,
                                       struct gateway_use *use);

/* Those that are enrolled and are nobody's, by id. */
void stretches_visit_free_gateways(struct store *db, int most,
                                   void (*visit)(const char *id, void *context), void *context);

/* Whether the person had a gateway on that day, working or not. */
bool stretches_cover(struct store *db, int64_t person, int32_t day);

/* The gateways that may speak to the ward, each with a secret of its own. */
#pragma once

#include "sql/sql.h"
#include "uplink/http/signature.h"

/* As it goes in a gateway's signing_secret_file. */
struct gateway_secret {
    char text[64];
};

/* Also for one that was revoked, which gets a new secret and keeps its patients. */
MUST_CHECK bool gateway_enrol(struct store *db, const char *id, int64_t now_s,
                              struct gateway_secret *secret, struct error *error);
/* Its two halves, for a gateway that brings its own secret. The second is false if it is enrolled.
 */
MUST_CHECK bool gateway_check_new_id(struct store *db, const char *id, struct error *error);
MUST_CHECK bool gateway_enrol_with(struct store *db, const char *id, const char *secret,
                                   int64_t now_s);

MUST_CHECK bool gateway_revoke(struct store *db, const char *id, struct error *error);

/* False for one that is not enrolled, or is revoked. */
MUST_CHECK bool gateway_key(struct store *db, const char *id, struct signing_key *key);

/* Also true for one that is revoked. */
bool gateway_exists(struct store *db, const char *id);

/* Whether a patient's record goes on with it, and not with a replacement. */
bool gateway_has_patient(struct store *db, const char *id);

void gateway_note_heard(struct store *db, const char *id, int64_t now_s);

/* Visits those that are enrolled and have no patient's record, as before their first message. */
typedef void gateway_visitor(const char *id, void *context);
void gateways_visit_unused(struct store *db, gateway_visitor *visit, void *context);

void gateways_print_csv(struct store *db, FILE *out);

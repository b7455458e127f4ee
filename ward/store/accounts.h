/* The people who may sign in, and their sessions. */
#pragma once

#include "sql/sql.h"
#include "ward/token.h"

enum staff_role {
    STAFF_NURSE,
    STAFF_TECHNICIAN,
};

/* "nurse", "technician", NULL */
extern const char *const staff_role_names[];

enum {
    ACCOUNT_NAME_SIZE = 64, /* what a gateway keeps of who acted */
    PASSWORD_MIN_CHARACTERS = 12,
    PASSWORD_MAX_BYTES = 256,
    SIGN_IN_WINDOW_MIN = 15, /* over which failures are counted */
};

/* Someone who is signed in. */
struct staff {
    char name[ACCOUNT_NAME_SIZE];
    enum staff_role role;
    struct token csrf; /* that their forms must carry */
};

/* Names match in any ASCII letter case. */
MUST_CHECK bool account_add(struct store *db, const char *name, enum staff_role role,
                            const char *password, struct error *error);

/* Both end the account's sessions. A new password also lifts a lock. */
MUST_CHECK bool account_set_password(struct store *db, const char *name, const char *password,
                                     struct error *error);
MUST_CHECK bool account_remove(struct store *db, const char *name, struct error *error);

bool account_exists(struct store *db, const char *name);
bool account_is_nurse(struct store *db, const char *name);
void accounts_visit_nurses(struct store *db, void (*visit)(const char *name, void *context),
                           void *context);
void accounts_print_csv(struct store *db, FILE *out);

enum password_result {
    PASSWORD_RIGHT,
    PASSWORD_WRONG,  /* or there is no such account, which looks and costs the same */
    PASSWORD_LOCKED, /* after too many failures, for this name or from this address */
};

/* Counts a failure. Unless `code` is NULL, it must be right too if the account has a second factor.
 */
enum password_result account_check_password(struct store *db, const char *name,
                                            const char *password, const char *code,
                                            const char *address, int64_t now_s);

/* Returns the cookie's value. Only its digest is stored. */
struct token session_start(struct store *db, const char *name, int64_t expires_s);
MUST_CHECK bool session_find(struct store *db, const char *cookie, int64_t now_s,
                             struct staff *staff);
void session_end(struct store *db, const char *cookie);

#include "ward/store/accounts.h"

#include <crypt.h>
#include <string.h>

#include "base/civil.h"
#include "base/memory.h"
#include "base/text.h"
#include "ward/store/second_factors.h"

const char *const staff_role_names[] = {"nurse", "technician", NULL};

enum {
    MAX_FAILURES_OF_NAME = 5,
    MAX_FAILURES_OF_ADDRESS = 30, /* a whole clinic may share one */
};

struct password_hash {
    char text[CRYPT_OUTPUT_SIZE]; /* empty after a failure */
};

/* `setting` is an earlier hash, or "" for a new salt with libcrypt's preferred method and cost. */
static struct password_hash hash_password(const char *password, const char *setting)
{
    char salt[CRYPT_GENSALT_OUTPUT_SIZE];
    if (!*setting)
        setting = crypt_gensalt_rn(NULL, 0, NULL, 0, salt, sizeof salt);
    AUTO(free) struct crypt_data *room = memory_new(1, sizeof *room);
    const char *result = setting ? crypt_rn(password, setting, room, sizeof *room) : NULL;
    struct password_hash hash = {""};
    text_copy(hash.text, sizeof hash.text, result ? result : "");
    explicit_bzero(room, sizeof *room);
    return hash;
}

static bool hash_new_password(const char *password, struct password_hash *hash, struct error *error)
{
    size_t characters = 0;
    for (const char *at = password; *at; at++)
        characters += ((unsigned char)*at & 0xC0) != 0x80;
    if (characters < PASSWORD_MIN_CHARACTERS || strlen(password) > PASSWORD_MAX_BYTES)
        return FAIL(error, "a password needs at least %d characters, and at most %d bytes",
                    PASSWORD_MIN_CHARACTERS, PASSWORD_MAX_BYTES);
    *hash = hash_password(password, "");
    return *hash->text || FAIL(error, "libcrypt could not hash the password");
}

static bool is_valid_name(const char *name)
{
    char shown[ACCOUNT_NAME_SIZE];
    text_copy(shown, sizeof shown, name);
    text_make_printable(shown);
    return *name && strcmp(shown, name) == 0 && *name != ' ' && name[strlen(name) - 1] != ' ';
}

/* Failures are kept by a digest, since people sometimes type their password for their name. */
static struct token failure_key(const char *name)
{
    char lower[ACCOUNT_NAME_SIZE];
    text_copy(lower, sizeof lower, name);
    for (char *at = lower; *at; at++)
        if (*at >= 'A' && *at <= 'Z')
            *at += 'a' - 'A';
    return token_digest(lower);
}

bool account_exists(struct store *db, const char *name)
{
    return SQL_NUMBER(db, "SELECT 1 FROM accounts WHERE name = ?1", TEXT(name));
}

bool account_add(struct store *db, const char *name, enum staff_role role, const char *password,
                 struct error *error)
{
    if (!is_valid_name(name))
        return FAIL(error, "a name is 1 to %d bytes of UTF-8, with no space at either end",
                    ACCOUNT_NAME_SIZE - 1);
    if (account_exists(db, name))
        return FAIL(error, "%s already has an account", name);
    struct password_hash hash;
    if (!hash_new_password(password, &hash, error))
        return false;
    SQL_RUN(db, "INSERT INTO accounts VALUES (?1, ?2, ?3)", TEXT(name),
            TEXT(staff_role_names[role]), TEXT(hash.text));
    return true;
}

bool account_set_password(struct store *db, const char *name, const char *password,
                          struct error *error)
{
    struct password_hash hash;
    if (!hash_new_password(password, &hash, error))
        return false;
    if (!SQL_RUN(db, "UPDATE accounts SET hash = ?2 WHERE name = ?1", TEXT(name), TEXT(hash.text)))
        return FAIL(error, "%s has no account; see breathd-ward users", name);
    SQL_RUN(db, "DELETE FROM sessions WHERE account = ?1", TEXT(name));
    SQL_RUN(db, "DELETE FROM failed_sign_ins WHERE name_digest = ?1", TEXT(failure_key(name).text));
    return true;
}

bool account_remove(struct store *db, const char *name, struct error *error)
{
    return SQL_RUN(db, "DELETE FROM accounts WHERE name = ?1", TEXT(name)) ||
           FAIL(error, "%s has no account; see breathd-ward users", name);
}

void accounts_print_csv(struct store *db, FILE *out)
{
    SQL_ROWS(rows, db, "SELECT name, role FROM accounts ORDER BY name");
    fputs("name,role,second_factor\n", out);
    while (sql_next_row(&rows)) {
        const char *name = sql_text(&rows);
        text_print_csv(out, name);
        fprintf(out, ",%s,%s\n", sql_text(&rows), second_factor_is_set(db, name) ? "yes" : "no");
    }
}

enum password_result account_check_password(struct store *db, const char *name,
                                            const char *password, const char *code,
                                            const char *address, int64_t now_s)
{
    struct token key = failure_key(name);
    SQL_RUN(db, "DELETE FROM failed_sign_ins WHERE time_s <= ?1",
            WHOLE(now_s - SIGN_IN_WINDOW_MIN * MINUTE_S));
    if (SQL_NUMBER(db,
                   "SELECT total(name_digest = ?1) >= ?2 OR total(address = ?3) >= ?4 "
                   "FROM failed_sign_ins",
                   TEXT(key.text), WHOLE(MAX_FAILURES_OF_NAME), TEXT(address),
                   WHOLE(MAX_FAILURES_OF_ADDRESS)))
        return PASSWORD_LOCKED;

    SQL_ROWS(rows, db, "SELECT hash FROM accounts WHERE name = ?1", TEXT(name));
    const char *stored = sql_next_row(&rows) ? sql_text(&rows) : "";
    if (token_matches(stored, hash_password(password, stored).text) &&
        (!code || second_factor_passes(db, name, code, now_s))) {
        SQL_RUN(db, "DELETE FROM failed_sign_ins WHERE name_digest = ?1", TEXT(key.text));
        return PASSWORD_RIGHT;
    }
    SQL_RUN(db, "INSERT INTO failed_sign_ins VALUES (?1, ?2, ?3)", WHOLE(now_s), TEXT(key.text),
            TEXT(address));
    return PASSWORD_WRONG;
}

struct token session_start(struct store *db, const char *name, int64_t expires_s)
{
    struct token cookie = token_random();
    SQL_RUN(db, "INSERT INTO sessions SELECT ?1, name, ?3, ?4 FROM accounts WHERE name = ?2",
            TEXT(token_digest(cookie.text).text), TEXT(name), TEXT(token_random().text),
            WHOLE(expires_s));
    return cookie;
}

bool session_find(struct store *db, const char *cookie, int64_t now_s, struct staff *staff)
{
    SQL_ROWS(rows, db,
             "SELECT name, role = 'nurse', csrf FROM sessions JOIN accounts ON name = account "
             "WHERE digest = ?1 AND expires_s > ?2",
             TEXT(token_digest(cookie).text), WHOLE(now_s));
    if (!sql_next_row(&rows))
        return false;
    SQL_COPY(&rows, staff->name);
    staff->role = sql_whole(&rows) ? STAFF_NURSE : STAFF_TECHNICIAN;
    SQL_COPY(&rows, staff->csrf.text);
    return true;
}

void session_end(struct store *db, const char *cookie)
{
    SQL_RUN(db, "DELETE FROM sessions WHERE digest = ?1", TEXT(token_digest(cookie).text));
}

bool account_is_nurse(struct store *db, const char *name)
{
    return SQL_NUMBER(db, "SELECT 1 FROM accounts WHERE name = ?1 AND role = 'nurse'", TEXT(name));
}

void accounts_visit_nurses(struct store *db, void (*visit)(const char *name, void *context),
                           void *context)
{
    SQL_ROWS(rows, db, "SELECT name FROM accounts WHERE role = 'nurse' ORDER BY name");
    while (sql_next_row(&rows))
        visit(sql_text(&rows), context);
}
